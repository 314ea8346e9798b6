#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kernels/backend.hpp"
#include "src/graph/model.hpp"
#include "src/graph/order.hpp"
#include "src/options/option.hpp"
#include "src/options/schemes.hpp"
#include "src/plan/settings.hpp"

namespace kperc {
namespace {

void set_seed(Request& request, std::string_view /*name*/, const std::string& text) {
  request.random_seed = text == "random";
  if (!request.random_seed) request.parameters.seed = OptionReader<std::uint64_t>::read(text);
}

void set_max_memory(Request& request, std::string_view /*name*/, const std::string& text) {
  request.parameters.max_memory = parse_bytes(text);
}

Option model_option() {
  std::vector<std::string_view> names;
  std::vector<std::string> summaries;
  for (const GraphModel* model : graph_models()) {
    std::vector<std::string> options =
        split(fmt::format("{} {}", model->required, model->optional), ' ');
    std::erase(options, "");
    names.push_back(model->name);
    summaries.push_back(fmt::format("{} ({})", model->summary, fmt::join(options, ", ")));
  }
  return {"model", fmt::to_string(fmt::join(names, "|")),
          fmt::format("a generated graph: {}", fmt::join(summaries, ", ")),
          into<&Parameters::model>()};
}

std::string scheme_choices() {
  std::string choices = "random|";
  for (const NodeOrder* order : kNodeOrders) choices += fmt::format("{}|", order->name);
  return choices + "ranked:FILE";
}

Option with_letter(std::string_view letter, Option option) {
  option.letter = letter;
  return option;
}

class OptionTable {
 public:
  void add(OptionGroup group, OptionSet set, std::initializer_list<Option> options) {
    for (Option option : options) {
      option.group = group;
      option.set = set;
      options_.push_back(std::move(option));
    }
  }
  [[nodiscard]] std::span<const Option> options() const { return options_; }

 private:
  std::vector<Option> options_;
};

using P = Parameters;
using enum OptionGroup;

void add_network_options(OptionTable& table) {
  table.add(
      kNetwork, kNetworkFileOptions,
      {{"graph", "FILE", "a network in any common format; - is standard input", into<&P::graph>()},
       {"graph-format", "NAME", "the file's format, if it is not detected",
        into<&P::graph_format>()},
       {"columns",
        "A,B",
        "the two columns of node ids, from 1 or by name, and then any of layers",
        {ValueType::kTexts, into<&P::columns>().apply}},
       {"member", "NAME", "the file to read in a zip or tar archive", into<&P::member>()},
       {"missing",
        "MARKS",
        "what stands for a missing end of a link, such as NA, empty or none",
        {ValueType::kTexts, into<&P::missing>().apply}},
       {"skip-lines", "LINES", "the lines of the file to leave out, from 1",
        into<&P::skip_lines>()},
       {"delimiter", "CHAR", "what splits the fields, if it is not detected",
        into<&P::delimiter>()},
       {"min-weight", "X", "keep the links of at least this weight", into<&P::min_weight>()},
       {"weight-column",
        "NAME",
        "the column or attribute with those weights",
        {ValueType::kTexts, into<&P::weight_column>().apply}}});
  table.add(
      kNetwork, kGraphModelOptions,
      {model_option(),
       {"degrees", "FILE", "a histogram of degree and count, or a degree for each node",
        into<&P::degrees>()},
       with_letter("N", {"nodes", "VALUES",
                         "the size of a generated graph (default 100000), or of a file's with its "
                         "isolated nodes",
                         into<&P::nodes>()}),
       {"c", "VALUES", "the mean degree", into<&P::c>()},
       {"degree", "K0", "the degree of a regular graph", into<&P::degree>()},
       {"rho", "VALUES", "the fraction of the links that are kept, chosen anew in each instance",
        into<&P::rho>()},
       {"gamma", "G", "the degree exponent", into<&P::gamma>()},
       {"kmin", "A", "the least degree", into<&P::kmin>()},
       {"kmax", "B", "the greatest degree (default sqrt(N))", into<&P::kmax>()},
       {"L", "VALUES", "the side of a lattice, in place of -N", into<&P::L>()},
       {"open", "", "a lattice that does not wrap around", into<&P::open>()},
       {"rewire", "", "in each instance, a random graph with exactly the network's degrees",
        into<&P::rewire>()},
       {"layer",
        "A,B",
        "these layers of a multiplex file, by number or name; or all",
        {ValueType::kTexts, into<&P::layer>().apply}},
       {"layer-file",
        "FILE",
        "a network that is one layer; give it once for each",
        {ValueType::kTexts,
         [](Request& request, std::string_view, const std::string& path) {
           request.parameters.layer_file.push_back(path);
         }}},
       {"layers", "L", "independent graphs of the model on the same nodes", into<&P::layers>()},
       {"directed", "", "keep the links' direction; -c is then the mean in-degree",
        into<&P::directed>()}});
  table.add(
      kNetwork, kInstanceOption,
      {{"instance", "I", "which generated graph, from 0 (default 0)", kept_as<std::uint32_t>()}});
}

void add_model_options(OptionTable& table) {
  table.add(
      kCommand, kMethodOption,
      {{"method", "mean-field|message-passing",
        "the theory: from the degrees alone (default), or on every link", into<&P::method>()}});
  table.add(
      kModel, kGridOptions,
      {{"K", "VALUES", "the live neighbours that an ordinary node needs", into<&P::K>()},
       {"p", "VALUES", "the fraction of nodes spared from failure (default 1)", into<&P::p>()},
       {"q", "VALUES", "the fraction of nodes reinforced (default 0)", into<&P::q>()}});
  table.add(kModel, kMixedNeedOptions,
            {{"other-K", "VALUES", "what a random fraction f of the nodes needs in place of K",
              into<&P::other_K>()},
             {"f", "VALUES", "the fraction of nodes that need --other-K", into<&P::f>()}});
  table.add(kModel, kFixedNeedOptions,
            {{"share", "VALUES", "a node also needs this fraction of its degree, rounded up",
              into<&P::share>()},
             {"node-K", "FILE", "a table of label and K; nodes that it leaves out need -K",
              into<&P::node_K>()}});
  table.add(kModel, kLayerNeedOptions,
            {{"layer-K", "A,B", "a K for each layer, in place of -K", into<&P::layer_K>()},
             {"in-K", "VALUES", "the live in-neighbours needed with --directed (default K)",
              into<&P::in_K>()},
             {"out-K", "VALUES", "the live out-neighbours needed (default K)", into<&P::out_K>()}});
  table.add(kModel, kMutualOption,
            {{"mutual", "", "the giant must be its own core and connected within every layer",
              into<&P::mutual>()}});
  table.add(
      kModel, kSchemeOptions,
      {{"scheme", scheme_choices(),
        "which nodes are reinforced (default random); a list compares schemes", into<&P::scheme>()},
       {"budget",
        "VALUES",
        "the number of nodes reinforced, in place of -q",
        {ValueType::kNumbers, set_budgets}},
       {"reinforced", "FILE", "the labels of a fixed set to reinforce", into<&P::reinforced>()}});
  table.add(kModel, kAttackOption,
            {{"attack", scheme_choices(),
              "which nodes fail: the round((1-p)N) of highest rank (default random); a list "
              "compares attacks",
              into<&P::attack>()}});
  table.add(
      kModel, kSamplingOption,
      {{"sampling", "bernoulli|exact",
        "pick each node independently (default), or exactly round(qN) and round((1-p)N) nodes",
        into<&P::sampling>()}});
}

void add_ensemble_options(OptionTable& table) {
  table.add(kEnsemble, kRealizationsOption,
            {with_letter("R", {"realizations", "R", "realizations on each graph (default 1024)",
                               into<&P::realizations>()})});
  table.add(
      kEnsemble, kInstancesOption,
      {{"instances", "I", "independent generated graphs (default 1)", into<&P::instances>()}});
  table.add(
      kEnsemble, kNetworkFileOptions,
      {{"seed", "S", "a whole number (default 1), or 'random'", {ValueType::kNumber, set_seed}}});
  table.add(
      kEnsemble, kTargetOption,
      {{"target-se", "E", "stop each point once the standard error of ng is below E; -R is the cap",
        into<&P::target_se>()}});
  table.add(kEnsemble, kSecondOption,
            {{"second", "", "add the second-largest component, ng2", into<&P::second>()}});
  table.add(kEnsemble, kMeasureOptions,
            {{"measure", "duration|corona|chi",
              "add a list of these: the rounds of pruning, the core nodes with no neighbour to "
              "spare, the squared sizes of all but the largest component",
              into<&P::measure>()},
             {"survivors", "F", "average only over realizations whose giant has at least FN nodes",
              into<&P::survivors>()}});
  table.add(kEnsemble, kShardOption,
            {{"shard", "I/N", "run part I (from 0) of N into --checkpoint, for 'merge'",
              into<&P::shard>()}});
}

void set_devices(Request& request, std::string_view /*name*/, const std::string& text) {
  // Reading the list here lets its error name the option.
  if (text != "all") OptionReader<std::vector<int>>::read(text);
  request.parameters.devices = text;
}

std::string_view without_gpu(const Request& /*request*/, const Settings& settings) {
  const std::optional<BackendKind> backend = settings.computing.backend;
  if (backend) return backend == BackendKind::kCuda ? "" : "unless --backend is cuda or auto";
  return cuda_device_count() == 0 ? "without a usable GPU" : "";
}

void add_computing_options(OptionTable& table) {
  table.add(
      kComputing, kBackendOptions,
      {{"backend", "auto|cuda|cpu|reference",
        "where to compute; auto takes a usable GPU unless the job is small", into<&P::backend>()},
       {"kernel", "NAME", "the pruning kernel; --version lists them", into<&P::kernel>()},
       idle_when(without_gpu, {"device",
                               "D",
                               "which GPU, from 0; a list or all shares the work among several",
                               {ValueType::kNumbers, set_devices}})});
  table.add(kComputing, kThreadsOption,
            {{"threads", "T", "CPU threads (default: every core allowed)", into<&P::threads>()}});
  table.add(kComputing, kThreadsOption,
            {{"max-memory",
              "SIZE",
              "a memory limit, such as 512M or 4G",
              {ValueType::kNumber, set_max_memory}}});
  table.add(kComputing, kVerifyOption,
            {{"verify", "N", "recompute N realizations serially and fail on any difference",
              into<&P::verify>()}});
}

void add_output_options(OptionTable& table) {
  table.add(kOutput, kOutputOption,
            {with_letter("o", {"output", "FILE", "write there, not to standard output",
                               into<&Request::output>()})});
  table.add(kOutput, kFormatOption,
            {{"format", "table|csv|json",
              "default: by the extension of -o, else a table on a terminal, else CSV",
              into<&Request::format>()}});
  table.add(kOutput, kPlotOption,
            {{"plot", "FILE", "draw a figure: .svg, .png or .pdf", into<&Request::plot>()}});
  table.add(kOutput, kStoreOptions,
            {{"samples", "FILE", "write every realization's sizes as CSV", into<&P::samples>()},
             {"checkpoint", "FILE",
              "save progress there; the same command resumes, and a larger -R extends",
              into<&P::checkpoint>()}});
  table.add(kOutput, kQuietOption,
            {{"quiet", "", "no progress or notes", into<&Request::quiet>()}});
}

}  // namespace

std::span<const Option> shared_options() {
  static const OptionTable table = [] {
    OptionTable all;
    add_network_options(all);
    add_model_options(all);
    add_ensemble_options(all);
    add_computing_options(all);
    add_output_options(all);
    return all;
  }();
  return table.options();
}

}  // namespace kperc
