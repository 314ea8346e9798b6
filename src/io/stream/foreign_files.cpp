#include <string>

#include "src/io/limits.hpp"
#include "src/io/stream/unpack.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::string_view kExportSheet = "export the sheet as CSV";
constexpr std::string_view kExtract = "extract it and give the file inside";
constexpr std::string_view kExportText = "export the data as CSV or plain text";

[[noreturn]] void refuse_as(std::string_view kind, std::string_view remedy) {
  throw InputFault("this is {}; {}", kind, remedy);
}

}  // namespace

void refuse_foreign_bytes(std::string_view head) {
  using std::string_view_literals::operator""sv;
  struct Signature {
    std::size_t offset;
    std::string_view bytes;
    std::string_view kind;
    std::string_view remedy;
  };
  static constexpr Signature kSignatures[] = {
      {0, "\xd0\xcf\x11\xe0", "an Excel workbook", kExportSheet},
      {0, "7z\xbc\xaf", "a 7z archive", kExtract},
      {0, "Rar!\x1a", "a RAR archive", kExtract},
      {0, "\x04\x22\x4d\x18", "an lz4 archive", kExtract},
      {0, "\x1f\x9d", "a .Z archive", "extract it with uncompress"},
      {0, "%PDF-", "a PDF document", kExportText},
      {0, "{\\rtf", "a rich text document", "save it as plain text"},
      {0, "PAR1\x15", "a Parquet file", kExportText},
      {0, "ARROW1\0"sv, "an Arrow file", kExportText},
      {0, "\x93NUMPY", "a NumPy array", "export it with numpy.savetxt"},
      {0, "\x80\x04\x95", "a Python pickle", kExportText},
      {0, "\x80\x05\x95", "a Python pickle", kExportText},
      {0, "\x89HDF", "an HDF5 file", kExportText},
      {0, "MATLAB 5.0 MAT", "a MATLAB file", kExportText},
      {0, "MATLAB 7.3 MAT", "a MATLAB file", kExportText},
      {0, "SQLite format 3", "an SQLite database", kExportText},
      {0, "X\n\0\0"sv, "an R data file", "export it with write.csv"},
      {4, "\nX\n\0"sv, "an R data file", "export it with write.csv"},
      {0, "\xe2\x9b\xbe gt", "a graph-tool file", "export or download it as GraphML, GML or CSV"},
  };
  for (const auto& [offset, bytes, kind, remedy] : kSignatures) {
    if (offset < head.size() && head.substr(offset).starts_with(bytes)) refuse_as(kind, remedy);
  }
}

void refuse_office_member(std::string_view name) {
  if (name.starts_with("word/")) refuse_as("a Word document", kExportText);
  if (name.starts_with("xl/") || name.ends_with(".iwa") || name == "content.xml")
    refuse_as("a spreadsheet workbook", kExportSheet);
}

void refuse_foreign_text(std::string_view head) {
  const std::string text = lower_case(trim(head.substr(0, kSignatureBytes)));
  if (text.starts_with("<!doctype html") || text.starts_with("<html"))
    refuse_as("an HTML web page", "download the raw file that it links to");
  if (text.starts_with("version https://git-lfs"))
    refuse_as("a Git LFS pointer", "fetch the file itself with git lfs pull");
  if (text.starts_with("<?xml") && (contains(text, "<workbook") || contains(text, "<office:doc")))
    refuse_as("a spreadsheet workbook", kExportSheet);
}

}  // namespace kperc
