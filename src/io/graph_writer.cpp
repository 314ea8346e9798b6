#include "src/io/graph_writer.hpp"

#include <zlib.h>
#include <zstd.h>

#include <memory>

#include "src/base/observer.hpp"
#include "src/io/formats/format.hpp"
#include "src/io/label_field.hpp"
#include "src/io/layered_link.hpp"

namespace kperc {
namespace {

constexpr std::size_t kGraphBlockBytes = std::size_t{1} << 18;

// One line of ASCII, and one cell to a spreadsheet.
std::string as_comment_text(std::string_view description) {
  std::string text(description);
  std::erase_if(text, [](char c) { return c == ',' || c == ';' || c == '"'; });
  std::ranges::replace_if(
      text, [](char c) { return c < ' ' || c > '~'; }, '?');
  return text;
}

// Compresses if the file's name ends in .gz or .zst.
class Packer {
 public:
  // Higher levels of gzip take several times as long, and gain little on digits.
  explicit Packer(AtomicFile& file) : file_(file), name_(lower_case(file.path())) {
    if (!zstd_ ||
        deflateInit2(&gzip_, 2, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) != Z_OK)
      throw std::bad_alloc();
    ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);
  }
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;
  ~Packer() { deflateEnd(&gzip_); }

  void write(std::string& bytes, bool last) {
    if (name_.ends_with(".gz")) return write_gzip(bytes, last);
    if (!name_.ends_with(".zst") && !name_.ends_with(".zstd")) return file_.write(bytes);
    ZSTD_inBuffer from{bytes.data(), bytes.size(), 0};
    for (bool done = false; !done;) {
      ZSTD_outBuffer to{packed_.data(), packed_.size(), 0};
      const std::size_t left =
          ZSTD_compressStream2(zstd_.get(), &to, &from, last ? ZSTD_e_end : ZSTD_e_continue);
      if (ZSTD_isError(left) != 0)
        throw Error(fmt::format("cannot compress {}: {}", file_.path(), ZSTD_getErrorName(left)));
      file_.write({packed_.data(), to.pos});
      done = last ? left == 0 : from.pos == from.size;
    }
  }

 private:
  void write_gzip(std::string& bytes, bool last) {
    gzip_.next_in = reinterpret_cast<Bytef*>(bytes.data());
    gzip_.avail_in = static_cast<uInt>(bytes.size());
    do {
      gzip_.next_out = reinterpret_cast<Bytef*>(packed_.data());
      gzip_.avail_out = static_cast<uInt>(packed_.size());
      if (deflate(&gzip_, last ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_ERROR)
        throw Error("cannot compress " + file_.path());
      file_.write({packed_.data(), packed_.size() - gzip_.avail_out});
    } while (gzip_.avail_out == 0);
  }

  AtomicFile& file_;
  std::string name_;
  z_stream gzip_{};
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  std::string packed_ = std::string(kGraphBlockBytes / 2, '\0');
};

}  // namespace

AtomicFile open_graph_file(const std::string& path) {
  if (has_other_format_extension(path)) {
    throw UsageError(fmt::format(
        "cannot write {} as .{}: graphs are written as edge lists; end the name in .edges, .txt, "
        ".csv or .tsv, and add .gz or .zst to compress",
        path, format_extension(path)));
  }
  return AtomicFile(path);
}

void write_graph(AtomicFile& file, const Graph& graph, const Labels& labels,
                 std::string_view description, const Observer& observer,
                 const std::vector<std::string>& layers) {
  const std::string extension = format_extension(file.path());
  const bool is_table = is_one_of(extension, "csv tsv");
  const char delimiter = extension == "csv"                                      ? ','
                         : is_table || !labels.are_integers() || !layers.empty() ? '\t'
                                                                                 : ' ';

  std::string text = fmt::format("{}{}\n", kOwnBanner, kOwnVersion);
  if (!description.empty()) text += fmt::format("# Graph: {}\n", as_comment_text(description));
  if (graph.directed) text += "# Directed\n";
  text += fmt::format("# Nodes: {} Edges: {}\n{}source{}target{}\n", graph.nodes,
                      graph.links.size(), is_table ? "" : "# ", delimiter,
                      layers.empty() ? "" : fmt::format("{}layer", delimiter));
  // They are declared, to keep their order and the empty ones.
  for (const std::string& name : layers)
    text += fmt::format("{}{}{}\n", kLayerMark, delimiter, label_field(name));

  Packer sink(file);
  const auto put = [&](NodeId node, char end) {
    if (labels.are_integers()) {
      const fmt::format_int digits(labels.integer(node));
      text.append(digits.data(), digits.size());
    } else {
      text += label_field(labels[node]);
    }
    text += end;
    if (text.size() < kGraphBlockBytes) return;
    throw_if_stopped(observer);
    sink.write(text, false);
    text.clear();
  };
  std::vector<bool> linked(graph.nodes);
  for (std::size_t index = 0; index < graph.links.size(); ++index) {
    const auto [link, layer] = layered_link(graph, index);
    linked[link.u] = linked[link.v] = true;
    put(link.u, delimiter);
    put(link.v, layers.empty() ? '\n' : delimiter);
    if (!layers.empty()) text.append(label_field(layers[layer])) += '\n';
  }
  for (NodeId node = 0; node < graph.nodes; ++node) {
    if (linked[node]) continue;
    text.append(kIsolatedMark) += delimiter;
    put(node, '\n');
  }
  sink.write(text, true);
  file.commit();
}

}  // namespace kperc
