#pragma once

#include <string>

#include "src/plot/figure.hpp"

namespace kperc {

inline constexpr double kPngDotsPerInch = 300;

struct GnuplotFiles {
  std::string script;
  std::string data;
};

// The names are those of files in the script's own folder. The script draws to standard output
// instead when the variable `to_stdout` exists.
GnuplotFiles gnuplot_files(const Figure& figure, const std::string& picture_name,
                           const std::string& data_name);

// The name of the terminal for a picture's extension; a `UsageError` if there is none.
std::string gnuplot_terminal(const std::string& picture);

}  // namespace kperc
