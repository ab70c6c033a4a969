#pragma once

#define LASTGASP_VERSION "0.1.0"
