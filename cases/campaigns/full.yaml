name: full
cases: ["*"]
