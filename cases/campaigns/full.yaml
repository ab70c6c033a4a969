name: full
cases: [shutdown/*, oob/*, ish/*, smart/*, pel/*, "*"]
