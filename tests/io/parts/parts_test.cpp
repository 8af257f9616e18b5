#include "io/parts/part_file.h"

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <vtkCellArray.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkXMLPolyDataWriter.h>
#include <zlib.h>

#include <bit>

#include "base/error.h"
#include "base/text.h"
#include "geometry/openings.h"
#include "support/flows.h"
#include "support/triangles.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

const Corners kPart = octahedron_triangles({1, -2, 0.25}, 0.5);

Corners parsed(const std::string& bytes) { return corners_of(parse_part(bytes, "p")); }

std::string gzipped(std::string bytes) {
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string result(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(result.data());
  stream.avail_out = static_cast<uInt>(result.size());
  deflate(&stream, Z_FINISH);
  result.resize(stream.total_out);
  deflateEnd(&stream);
  return result;
}

std::string utf16(const std::string& text) {
  std::string result;
  for (const char letter : text) result += {letter, '\0'};
  return result;
}

/// With a colour for each vertex and an element that is not needed.
std::string ply(const Corners& corners, const std::string& format) {
  std::string bytes = fmt::format(
      "ply\r\nformat {} 1.0\ncomment made by a test\nelement vertex {}\nproperty double x\n"
      "property uchar red\nproperty float64 y\nproperty double z\nelement face {}\n"
      "property list uint8 int vertex_indices\nelement edge 1\nproperty short a\nend_header\n",
      format, corners.size(), corners.size() / 3);
  const auto add = [&](auto number) {
    auto raw = std::bit_cast<std::array<char, sizeof number>>(number);
    if (format == "binary_big_endian") std::ranges::reverse(raw);
    bytes += format == "ascii" ? fmt::format("{}\n", number) : std::string(raw.begin(), raw.end());
  };
  for (const auto& [x, y, z] : corners) {
    add(x);
    add(std::uint8_t{10});
    add(y);
    add(z);
  }
  for (int k = 0; k < std::ssize(corners); ++k) {
    if (k % 3 == 0) add(std::uint8_t{3});
    add(k);
  }
  add(std::int16_t{7});
  return bytes;
}

std::string vtp(const Corners& corners, int mode) {
  const vtkNew<vtkPoints> points;
  const vtkNew<vtkCellArray> polygons;
  points->SetDataTypeToDouble();
  for (const Vec& corner : corners) points->InsertNextPoint(corner.data());
  for (vtkIdType k = 0; k < std::ssize(corners); k += 3)
    polygons->InsertNextCell({k, k + 1, k + 2});
  const vtkNew<vtkPolyData> data;
  data->SetPoints(points);
  data->SetPolys(polygons);
  const vtkNew<vtkXMLPolyDataWriter> writer;
  writer->SetInputData(data);
  writer->SetDataMode(mode);
  writer->EncodeAppendedDataOff();
  writer->WriteToOutputStringOn();
  writer->Write();
  return writer->GetOutputString();
}

std::vector<std::string> in_each_format(const Corners& corners) {
  return {ascii_stl(corners),
          obj_text(corners),
          ply(corners, "ascii"),
          ply(corners, "binary_little_endian"),
          ply(corners, "binary_big_endian"),
          vtp(corners, vtkXMLWriter::Ascii),
          vtp(corners, vtkXMLWriter::Appended)};
}

TEST(Parts, EveryFormatKeepsDoublePrecisionPlainOrGzipped) {
  const Corners far = octahedron_triangles({500000.125, 5000000.375, 12}, 0.25);
  int number = 0;
  for (const std::string& bytes : in_each_format(far)) {
    SCOPED_TRACE(number++);
    EXPECT_EQ(parsed(bytes), far);
    EXPECT_EQ(parsed(gzipped(bytes)), far);
    EXPECT_EQ(parsed(gzipped(bytes.substr(0, 100)) + gzipped(bytes.substr(100))), far);
  }
}

TEST(Parts, EverySpellingOfStlGivesTheSameTriangles) {
  const std::string text = ascii_stl(kPart);
  const auto counted = [](char count) { return binary_stl(kPart).replace(80, 1, 1, count); };
  const Corners first(kPart.begin(), kPart.begin() + 6);
  const Corners rest(kPart.begin() + 6, kPart.end());
  int number = 0;
  for (const std::string& bytes : {text,
                                   replaced(text, "\n", "\r\n"),
                                   replaced(text, "\n", "\r"),
                                   replaced(text, "\n", " "),
                                   "\xEF\xBB\xBF" + text,
                                   "\n  " + replaced(text, " ", "\t"),
                                   text + "\x1A",
                                   text + std::string(99, '\0'),
                                   "\xFF\xFE" + utf16(text),
                                   replaced(replaced(text, "solid", "SOLID"), "vertex", "VERTEX"),
                                   replaced(text, " part", ""),
                                   replaced(text, "end", "end "),
                                   replaced(text, "endsolid part\n", ""),
                                   replaced(text, ".", ","),
                                   replaced(text, " 1.5", " +.15D+01"),
                                   replaced(text, "normal 0 0 0", "normal -1.#IND nan 0"),
                                   replaced(text, "part\nfacet", "part\ncolor 1 0 0\nfacet"),
                                   text.substr(0, text.size() - 1),
                                   ascii_stl(first) + ascii_stl(rest),
                                   binary_stl(kPart),
                                   binary_stl(kPart, "solid part\nfacet normal 0 0 1\n"),
                                   binary_stl(kPart, utf16("made on Windows")),
                                   gzipped(binary_stl(kPart)),
                                   counted(0),
                                   counted(7),
                                   binary_stl(kPart) + std::string(100, '\0'),
                                   binary_stl(kPart) + std::string(120, ' ') + "endsolid"}) {
    SCOPED_TRACE(number++);
    EXPECT_EQ(parsed(bytes), kPart);
  }
}

// An L of three unit squares. A fan from its first corner would cover the notch.
TEST(Parts, AConcavePolygonIsTiledInEveryFormat) {
  const std::string points = "2 1 0\n1 1 0\n1 2 0\n0 2 0\n0 0 0\n2 0 0\n";
  const std::string vertices = "v " + replaced(trimmed(points), "\n", " 1 0.5 0.5\nv ") + "\n";
  for (const std::string& bytes :
       {vertices + "vn 0 0 1\nf 1/1/1 2//1 3/1 \\\n 4 5 6 # the L\n",
        vertices + "f 1 2\nf -6 -5 -4 -3 -2 -1\n", "f 1 2 3 4 5 6\n" + vertices,
        "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty "
        "float z\n"
        "element face 1\nproperty list uchar int vertex_index\nend_header\n" +
            points + "6 0 1 2 3 4 5 0.5\n",
        "# vtk DataFile Version 3.0\nL\nASCII\nDATASET POLYDATA\nPOINTS 6 float\n" + points +
            "POLYGONS 1 7\n6 0 1 2 3 4 5\n"}) {
    SCOPED_TRACE(bytes);
    const TriangleSoup soup = parse_part(bytes, "p");
    ASSERT_EQ(soup.facets.size(), 4U);
    double area = 0;
    for (const auto& facet : soup.facets)
      area += norm(vector_area(triangle_of(facet.corners, soup.vertices)));
    EXPECT_DOUBLE_EQ(area, 3);
  }
}

TEST(Parts, SolidsGroupsAndFilesNameThePatches) {
  const Workspace work;
  const Corners top = without(kPart, [](const Vec& p) { return p[2] < 0.25; });
  const Corners bottom = without(kPart, [](const Vec& p) { return p[2] > 0.25; });
  work.write("top.stl", ascii_stl(top));
  work.write("bottom.obj.gz", gzipped(obj_text(bottom)));
  work.write("both", replaced(ascii_stl(top), "part", "lid é") +
                         replaced(ascii_stl(bottom), "part", "bowl"));
  work.write("groups.obj", replaced(replaced(obj_text(kPart), "f 1 2", "o rock\ng default\nf 1 2"),
                                    "f 7 8", "g wet side\nf 7 8"));
  using Names = std::vector<std::string>;
  const auto pair = read_part({work.path("top.stl"), work.path("bottom.obj.gz")});
  EXPECT_EQ(pair->patches, (Names{"top", "bottom"}));
  EXPECT_EQ(pair->facets.size(), 8U);
  EXPECT_EQ(read_part({work.path("both")})->patches, (Names{"lid é", "bowl"}));
  const auto rock = read_part({work.path("groups.obj")});
  EXPECT_EQ(rock->patches, (Names{"rock", "wet side"}));
  EXPECT_NEAR(patch_areas(*rock)[1], 6 * std::sqrt(3) / 8, 1e-12);
}

TEST(Parts, TheContentsTellAPartFromACase) {
  const Workspace work;
  for (const std::string& bytes : in_each_format(kPart)) {
    work.write("download", bytes);
    EXPECT_TRUE(is_part_file(work.path("download")));
  }
  work.write("download", binary_stl(sphere_triangles({}, 1, 20)));
  EXPECT_TRUE(is_part_file(work.path("download")));
  const std::string text = "# solid walls\n[domain]\nsize = [1, 1]\n";
  for (const std::string& bytes : {text, "\xFF\xFE" + utf16(text), std::string("solid = 1\n")}) {
    work.write("case.txt", bytes);
    EXPECT_FALSE(is_part_file(work.path("case.txt")));
  }
}

TEST(Parts, FaultsNameTheFileAndTheCause) {
  const Workspace work;
  const std::string text = ascii_stl(kPart);
  const std::string obj = obj_text(kPart);
  const std::string packed = gzipped(text);
  std::string bomb;
  const std::string spaces = gzipped(std::string(5'000'000, ' '));
  for (int k = 0; k < 60; ++k) bomb += spaces;
  const std::vector<std::pair<std::string, std::string>> faults{
      {"", "p.stl is not an STL, OBJ, PLY, VTP, STEP or airfoil file: it is empty"},
      {"ISO-10303-21;\n", "a STEP file"},
      {"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"},
      {"<!DOCTYPE html>\n<html>", "it is a web page"},
      {binary_stl(kPart).substr(0, 300), "its header gives 8 triangles, but it has room for 4"},
      {text.substr(0, text.size() - 30), "the file is truncated"},
      {text.substr(0, text.rfind("facet normal")),
       "p.stl seems to be truncated: it ends without 'endsolid'"},
      {replaced(text, "1.5", "1.5x"), "expected a finite coordinate, but found '1.5x'"},
      {replaced(text, "endloop", "endlop"),
       "p.stl:7: expected 'endloop' and 'endfacet', but found 'endlop'"},
      {"solid a\nendsolid a\n", "p.stl has no triangles"},
      {binary_stl(joined(kPart, {{NAN, 0, 0}, {}, {}})), "a coordinate that is not finite"},
      {obj + "f 1 2 99\n", "p.stl:33: a face refers to vertex 99, but the file has only 24"},
      {obj + "f 1 2 0\n", "p.stl:33: expected a vertex index, but found '0'"},
      {"v 0 0\nv 1 1 1\n", "p.stl:1: expected a finite coordinate, but the line ends"},
      {obj.substr(0, obj.size() - 12), "seems to be truncated"},
      {ply(kPart, "binary_big_endian").substr(0, 400),
       "it ends before the last of its 24 'vertex' elements"},
      {replaced(ply(kPart, "ascii"), "vertex 24", "vertex 1999999999"), "the file is truncated"},
      {replaced(ply(kPart, "ascii"), "face 8", "face 0"), "a point cloud"},
      {vtp(kPart, vtkXMLWriter::Ascii).substr(0, 700), "p.stl is truncated"},
      {replaced(vtp(kPart, vtkXMLWriter::Ascii), "Points=\"24", "Points=\"99999999999"),
       "p.stl is damaged"},
      {packed.substr(0, packed.size() - 9), "p.stl is truncated: its gzip data is incomplete"},
      {std::string(packed).replace(packed.size() - 8, 4, "1234"), "p.stl is a damaged gzip file"},
      {bomb, "p.stl expands past 256 MB"}};
  for (const auto& fault : faults) {
    work.write("p.stl", fault.first);
    expect_holds(input_error([&] { read_part({work.path("p.stl")}); }), fault.second);
  }
}

TEST(Parts, NoFileThatIsCutShortGivesASurfaceThatIsMissingTriangles) {
  std::vector<std::string> files = in_each_format(kPart);
  // An OBJ file that is cut between two lines looks like any other with a hole.
  files[1] = gzipped(files[1]);
  files.push_back(binary_stl(kPart));
  int refused = 0;
  for (const std::string& bytes : files) {
    for (std::size_t size = 0; size < bytes.size(); size += 3) {
      try {
        surface_of(parse_part(bytes.substr(0, size), "p"), {"p"});
        EXPECT_EQ(parsed(bytes.substr(0, size)), kPart) << bytes.substr(0, size);
      } catch (const InputError&) {
        ++refused;
      }
    }
  }
  EXPECT_GT(refused, 1000);
}

TEST(Parts, APatchKeepsItsNameInAnyScriptOrIsRefused) {
  const auto named = [](const std::string& name) {
    return parse_part(replaced(ascii_stl(kPart), "part", name), "p.stl").patches.at(0);
  };
  for (const std::string name : {"Вход", "入口", "a\u00A0b −1"}) EXPECT_EQ(named(name), name);
  // A long name is cut between two characters.
  EXPECT_EQ(named(std::string(199, 'a') + "éé"), std::string(199, 'a'));
  // Вход in Windows-1251.
  expect_holds(input_error([&] { named("\xC2\xF5\xEE\xE4"); }), "save the file as UTF-8");
  expect_holds(input_error([&] { parsed(utf16(ascii_stl(kPart))); }), "save it as UTF-8");
}

}  // namespace
}  // namespace knmesh::test
