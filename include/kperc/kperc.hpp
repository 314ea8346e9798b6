// The library's entry points. Each is the command of the same name, with the same columns, numbers
// and messages. They throw `Error`.
#pragma once

#include "kperc/error.hpp"
#include "kperc/parameters.hpp"
#include "kperc/table.hpp"
#include "kperc/version.hpp"

#pragma GCC visibility push(default)
namespace kperc {

Table simulate(const Parameters& parameters);
Table theory(const Parameters& parameters);
Table compare(const Parameters& parameters);
Table phase(const Parameters& parameters);
Table gain(const Parameters& parameters);
Table optimize(const Parameters& parameters);
Table cascade(const Parameters& parameters);
Table dismantle(const Parameters& parameters);
Table scaling(const Parameters& parameters);
Table risk(const Parameters& parameters);
Table robustness(const Parameters& parameters);

}  // namespace kperc
#pragma GCC visibility pop
