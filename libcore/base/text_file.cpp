#include "base/text_file.h"

#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not of that encoding.
std::optional<std::string> converted(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw RunError("this system cannot convert text from {}", encoding);
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  const bool whole = iconv(converter, &from, &unread, &to, &room) == 0;
  iconv_close(converter);
  text.resize(text.size() - room);
  return whole ? std::optional(text) : std::nullopt;
}

/// By its mark, or else by where its first letter, which is nearly always ASCII, has its zeros.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return bytes == "\xFF\xFE" || bytes == "\xFE\xFF" ? "UTF-16" : nullptr;
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0);
  if (little) return bytes.substr(2, 2) == "\0\0"sv ? "UTF-32LE" : "UTF-16LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  return bytes.starts_with("\xFE\xFF") || bytes[0] == 0 ? "UTF-16BE" : nullptr;
}

}  // namespace

void require_readable(const std::filesystem::path& path) {
  if (access(path.c_str(), R_OK) != 0) {
    throw InputError("cannot read {}: {}", path.string(), std::strerror(errno));
  }
  if (std::filesystem::is_directory(path)) {
    throw InputError("cannot read {}: it is a folder", path.string());
  }
}

std::string decoded_text(std::string bytes, const std::string& name) {
  if (bytes.starts_with("\x89HDF"))
    throw InputError("{} is an HDF5 file, but a text file is needed here", name);
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError("{} is a workbook or an archive; save it as plain text or CSV", name);
  const char* wide = wide_encoding(bytes);
  std::optional<std::string> text = converted(bytes, wide == nullptr ? "UTF-8" : wide);
  if (!text && wide == nullptr) text = converted(std::move(bytes), "WINDOWS-1252");
  if (!text || text->find('\0') != std::string::npos)
    throw InputError("{} is not text in a supported encoding; save it as UTF-8", name);

  // Files that were joined have marks within them, and DOS ends a file with Ctrl-Z.
  constexpr std::array<std::array<std::string_view, 2>, 7> kPlain{{{"\r\r\n", "\n"},
                                                                   {"\r\n", "\n"},
                                                                   {"\r", "\n"},
                                                                   {"\xEF\xBB\xBF", ""},
                                                                   {"\x1A", ""},
                                                                   {"\xC2\xA0", " "},
                                                                   {"\xE2\x88\x92", "-"}}};
  for (const auto& [from, to] : kPlain) text = replaced(*text, from, to);
  return *text;
}

std::string read_text_file(const std::filesystem::path& path) {
  constexpr std::size_t kMostBytes = 16'000'000;
  require_readable(path);
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 4096> block{};
  while (bytes.size() <= kMostBytes && file.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), file.gcount());
  }
  if (file.bad()) throw InputError("cannot read {}: {}", path.string(), std::strerror(errno));
  if (bytes.size() > kMostBytes && !bytes.starts_with("\x89HDF")) {
    throw InputError("{} is larger than {}, the limit for a text file", path.string(),
                     format_bytes(kMostBytes));
  }
  return decoded_text(std::move(bytes), path.string());
}

}  // namespace knmesh
