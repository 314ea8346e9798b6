// Draws figures by running gnuplot.
#pragma once

#include <string>
#include <vector>

#include "src/plot/figure.hpp"

namespace kperc {

// Throws an `Error` that says what to install unless gnuplot can draw a picture of this name, and
// a `UsageError` if its extension is not .svg, .png or .pdf.
void require_gnuplot(const std::string& picture);

// The picture, its script and its data.
std::vector<std::string> files_of_figure(const std::string& picture);

// Writes the script and its data, then the picture. An old picture is only replaced by a whole one.
void save_figure(const Figure& figure, const std::string& picture);

}  // namespace kperc
