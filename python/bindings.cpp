// kperc._core: the library's commands, taking options as the command line spells them. Text crosses
// as bytes, since labels and file names need not be UTF-8.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include "kperc/kperc.hpp"
#include "src/commands/lookup.hpp"
#include "src/commands/paths.hpp"
#include "src/io/label_field.hpp"
#include "src/plot/figure_json.hpp"

namespace nb = nanobind;

namespace kperc::python {
namespace {

using Links = nb::ndarray<const std::int64_t, nb::shape<-1, 2>, nb::device::cpu>;

// What Python's waiting thread and the working one share.
struct Control {
  std::atomic<bool> stop{false};
  std::atomic<double> progress{0};
};

// All that a result needs to make its figure later.
struct Plotter {
  Settings settings;
  Table table;
  FigureMaker figure;
  FigureStyle style;
};

std::string from_bytes(nb::handle object) {
  const auto bytes = nb::cast<nb::bytes>(object);
  return {bytes.c_str(), bytes.size()};
}

nb::object to_text(std::string_view text, const char* errors = "surrogateescape") {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), errors);
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal(decoded);
}

nb::object to_message(std::string_view text) { return to_text(text, "backslashreplace"); }

nb::object to_object(const Cell& cell) {
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return nb::int_(*whole);
  if (const auto* real = std::get_if<double>(&cell)) return nb::float_(*real);
  if (const auto* text = std::get_if<std::string>(&cell)) return to_text(*text);
  return nb::none();
}

template <typename Number>
nb::object to_array(std::vector<Number> numbers) {
  nb::ndarray<nb::numpy, Number> view(numbers.data(), {numbers.size()});
  return view.cast(nb::rv_policy::copy);
}

// Integers if every cell is one, objects if any is text, and otherwise reals with NaN for none.
nb::object to_column(const Table& table, std::size_t column) {
  std::vector<std::int64_t> wholes;
  bool has_text = false;
  for (const std::vector<Cell>& row : table.rows) {
    if (const auto* whole = std::get_if<std::int64_t>(&row[column])) wholes.push_back(*whole);
    has_text = has_text || std::holds_alternative<std::string>(row[column]);
  }
  if (has_text || table.rows.empty()) {
    nb::list cells;
    for (const std::vector<Cell>& row : table.rows) cells.append(to_object(row[column]));
    return nb::module_::import_("numpy").attr("array")(cells, has_text ? "object" : "float64");
  }
  if (wholes.size() == table.rows.size()) return to_array(std::move(wholes));
  return to_array(table.numbers(table.columns[column]));
}

std::shared_ptr<const EdgeList> make_edges(const Links& links, nb::handle labels) {
  auto edges = std::make_shared<EdgeList>();
  for (const nb::handle label : labels) edges->labels.push_back(from_bytes(label));
  const auto ends = links.view();
  edges->links.resize(ends.shape(0));
  for (std::size_t link = 0; link < ends.shape(0); ++link) {
    edges->links[link] = {ends(link, 0), ends(link, 1)};
  }
  return edges;
}

OptionValues values_of(const nb::list& options) {
  OptionValues values;
  for (const nb::handle option : options)
    values.emplace_back(nb::cast<std::string>(option[0]), from_bytes(option[1]));
  return values;
}

Request request_of(const Command& command, const OptionValues& options, const Observer& observer) {
  Request request = make_request(command, options);
  request.wants_table = true;
  for (const std::string_view name : {"output", "format", "plot"}) {
    if (request.has(name) && (name != "output" || command.name != "generate"))
      throw UsageError(dashed_name(name) + " is an option of the kperc program alone");
  }
  request.parameters.observer = request.quiet ? Observer{.stop = observer.stop} : observer;
  return request;
}

const char* name_of(ValueType type) {
  constexpr const char* kNames[] = {"switch", "text", "texts", "number", "numbers"};
  return kNames[static_cast<int>(type)];
}

// For each command, its options as (name, letter, type, form of the value).
nb::dict declared_options() {
  nb::dict commands;
  for (const Command& command : all_commands()) {
    nb::list options;
    for (const Option* option : options_of(command)) {
      options.append(
          nb::make_tuple(to_text(option->name), to_text(option->letter),
                         option->value == "FILE" ? "file" : name_of(option->binding.type),
                         to_text(option->value)));
    }
    commands[to_text(command.name)] = options;
  }
  return commands;
}

// `graph` is None, a pair of links and labels as in `EdgeList`, or a list of such pairs as layers.
nb::tuple run(const std::string& command, const nb::list& options, const nb::list& files,
              nb::handle graph, const nb::callable& on_note, Control& control) {
  const OptionValues values = values_of(options);
  std::vector<std::string> paths;
  for (const nb::handle file : files) paths.push_back(from_bytes(file));
  std::shared_ptr<const EdgeList> edges;
  std::vector<std::shared_ptr<const EdgeList>> layers;
  if (nb::isinstance<nb::list>(graph)) {
    for (const nb::handle layer : graph)
      layers.push_back(make_edges(nb::cast<Links>(layer[0]), layer[1]));
  } else if (!graph.is_none()) {
    edges = make_edges(nb::cast<Links>(graph[0]), graph[1]);
  }
  const auto note = [&](std::string_view line) {
    const nb::gil_scoped_acquire lock;
    // The caller may be a parallel region, which no exception can leave.
    try {
      on_note(to_message(line));
    } catch (nb::python_error& error) {
      error.discard_as_unraisable(on_note);
    }
  };

  Plotter found;
  {
    const nb::gil_scoped_release unlock;
    const Command& chosen = find_command(command);
    Request request = request_of(chosen, values,
                                 {.note = note,
                                  .progress = [&](double done) { control.progress = done; },
                                  .stop = &control.stop});
    request.parameters.edges = edges;
    request.parameters.layer_edges = layers;
    request.files = paths;
    check_paths(chosen, request);
    found.settings = check_request(chosen, request);
    Outcome outcome = chosen.run(request, found.settings);
    found.table = std::move(outcome.table).value_or(Table{});
    found.figure = std::move(outcome.figure);
    found.style = request.style;
    found.settings.observer = {};
  }

  const Table& table = found.table;
  nb::dict columns;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    columns[to_text(table.columns[column])] = to_column(table, column);
  }
  nb::dict metadata;
  for (const auto& [name, cell] : table.metadata) metadata[to_text(name)] = to_object(cell);
  return nb::make_tuple(columns, metadata, found.figure ? nb::cast(std::move(found)) : nb::none());
}

nb::object figure_of(const Plotter& plotter, const nb::list& options, Control& control) {
  const FigureStyle style = style_with(plotter.style, values_of(options));
  std::string json;
  {
    const nb::gil_scoped_release unlock;
    Settings settings = plotter.settings;
    settings.observer.stop = &control.stop;
    json = figure_json(restyled(plotter.figure(settings, plotter.table), style));
  }
  return to_text(json);
}

void raise_as(const char* type, const Error& error) {
  const nb::object errors = nb::module_::import_("kperc._errors");
  PyErr_SetObject(errors.attr(type).ptr(), to_message(error.what()).ptr());
}

void translate_exception(const std::exception_ptr& exception, void* /*payload*/) {
  try {
    std::rethrow_exception(exception);
  } catch (const UsageError& error) {
    raise_as("UsageError", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

void define(nb::module_& module) {
  nb::register_exception_translator(translate_exception);
  nb::class_<Control>(module, "Control")
      .def(nb::init<>())
      .def("stop", [](Control& control) { control.stop = true; })
      .def("progress", [](const Control& control) { return control.progress.load(); });
  nb::class_<Plotter>(module, "Plotter").def("figure", &figure_of);
  module.def("run", &run, nb::arg("command"), nb::arg("options"), nb::arg("files"),
             nb::arg("graph").none(), nb::arg("on_note"), nb::arg("control"));
  module.def("label_field", [](const nb::bytes& label) {
    const std::string field = label_field(from_bytes(label));
    return nb::bytes(field.data(), field.size());
  });
  module.def("options", &declared_options);
  module.def("version", &version);
}

}  // namespace
}  // namespace kperc::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): nanobind writes the signature.
NB_MODULE(_core, module) { kperc::python::define(module); }
