// What only a caller of the library can see: the tables for plots, progress and stop requests.
#include <algorithm>
#include <atomic>

#include "kperc/kperc.hpp"
#include "src/gain/gain.hpp"
#include "src/theory/plot_data.hpp"
#include "tests/options/settings_of.hpp"
#include "tests/theory/cases.hpp"

namespace kperc::testing {
namespace {

Parameters poisson_three_core(std::vector<double> c, std::vector<double> q) {
  Parameters parameters;
  parameters.model = "er";
  parameters.K = {3};
  parameters.c = std::move(c);
  parameters.q = std::move(q);
  return parameters;
}

// Asks a run to stop once it reports a share of its work as done.
class StopAfter {
 public:
  StopAfter(Parameters& parameters, double share) {
    parameters.threads = 1;
    parameters.observer.stop = &stop_;
    parameters.observer.progress = [this, share](double done) { stop_ = stop_ || done >= share; };
  }

 private:
  std::atomic<bool> stop_ = false;
};

TEST(TheoryJumps, LieAtTheirExactPlacesWithinTheRange) {
  const Table jumps =
      theory_jumps(settings_of("theory", poisson_three_core({3.2, 1}, {0, 0.08, 0.1})), "c");
  ASSERT_EQ(jumps.numbers("q"), std::vector{0.08});
  EXPECT_NEAR(jumps.numbers("c")[0], 3.07094, 5e-6);
  EXPECT_NEAR(jumps.numbers("x_above")[0], 0.42468, 5e-6);

  const Table along_q =
      theory_jumps(settings_of("theory", poisson_three_core(jumps.numbers("c"), {0, 1})), "q");
  ASSERT_EQ(along_q.rows.size(), 1);
  EXPECT_NEAR(along_q.numbers("q")[0], 0.08, 1e-12);
  EXPECT_NEAR(along_q.numbers("ng_below")[0], jumps.numbers("ng_below")[0], 1e-10);
}

TEST(FixedPointFunctions, CrossZeroAtTheSolution) {
  constexpr std::size_t kSamples = 201;
  const Parameters parameters = poisson_three_core({3.5}, {0.08});
  const Table functions = fixed_point_functions(settings_of("theory", parameters), kSamples);
  const Table solution = theory(parameters);
  for (const auto& [variable, function] : {std::pair{"x", "f"}, std::pair{"xg", "g"}}) {
    const std::vector<double> at = functions.numbers(variable);
    const std::vector<double> values = functions.numbers(function);
    for (std::size_t i = 1; i < kSamples; ++i) {
      EXPECT_EQ(values[i] > 0, at[i] < solution.numbers(variable)[0]) << function << " " << at[i];
    }
  }
}

TEST(GainTables, AreThoseOfTheCommand) {
  Parameters parameters = poisson_three_core({4}, {});
  parameters.w = {0.3, 0.5};
  const GainTables tables = gain_tables(settings_of("gain", parameters));
  EXPECT_EQ(tables.optimum.rows, gain(parameters).rows);
  parameters.curve = true;
  EXPECT_EQ(tables.curve.rows, gain(parameters).rows);
}

TEST(Stopping, KeepsTheFinishedRowsOfTheoryAndGain) {
  for (const auto command : {theory, gain}) {
    for (const char* method : {"mean-field", "message-passing"}) {
      Parameters parameters = poisson_three_core({5, 6, 7, 8}, {0.1});
      parameters.method = method;
      parameters.nodes = {50};
      Table whole = command(parameters);
      const StopAfter stopper(parameters, 0.4);
      const Table stopped = command(parameters);
      EXPECT_TRUE(stopped.partial && !whole.partial);
      ASSERT_TRUE(!stopped.rows.empty() && stopped.rows.size() < 4) << method;
      whole.rows.resize(stopped.rows.size());
      EXPECT_EQ(stopped.rows, whole.rows);
    }
  }
}

TEST(Stopping, GivesNoPartOfAPhaseDiagram) {
  Parameters parameters = poisson_three_core({10}, {0, 0.01, 0.02});
  const StopAfter stopper(parameters, 0.1);
  EXPECT_THROW(phase(parameters), Interrupted);
}

TEST(Progress, RisesOnceFromZeroToOne) {
  for (const auto command : {theory, compare, phase, gain}) {
    for (const char* method : {"mean-field", "message-passing"}) {
      if (command == phase && method != std::string("mean-field")) continue;
      Parameters parameters = poisson_three_core({5, 6}, {0, 0.1, 0.2});
      parameters.method = method;
      parameters.nodes = {40, 50};
      parameters.realizations = 32;
      std::vector<double> reported;
      parameters.observer.progress = [&](double done) { reported.push_back(done); };
      command(parameters);
      ASSERT_FALSE(reported.empty());
      EXPECT_TRUE(std::is_sorted(reported.begin(), reported.end())) << method;
      EXPECT_DOUBLE_EQ(reported.back(), 1);
    }
  }
}

}  // namespace
}  // namespace kperc::testing
