#include "io/vtk/checked.h"

#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkOutputWindow.h>

#include "base/error.h"
#include "base/text.h"

namespace knmesh {
namespace {

/// VTK's readers report a fault only as text, and go on with what they have.
class Complaints : public vtkOutputWindow {
 public:
  static Complaints* New() { return new Complaints; }

  void DisplayText(const char* /*text*/) override {}
  void DisplayErrorText(const char* text) override { note(text); }
  // The legacy reader finds a short file this way.
  void DisplayGenericWarningText(const char* text) override { note(text); }

  std::string first;

 private:
  /// Without the lines and the prefix that name VTK's source and object.
  void note(std::string_view text) {
    text.remove_prefix(text.find('\n') + 1);
    if (const std::size_t object = text.find("): "); object != std::string_view::npos)
      text.remove_prefix(object + 3);
    if (first.empty()) first = trimmed(text.substr(0, text.find('\n')));
  }
};

}  // namespace

void checked(const std::filesystem::path& path, const std::function<void()>& action) {
  vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
  vtkObject::GlobalWarningDisplayOn();
  const vtkNew<Complaints> complaints;
  vtkOutputWindow::SetInstance(complaints);
  action();
  if (!complaints->first.empty())
    throw InputError("cannot read {}: {}", path.string(), complaints->first);
}

}  // namespace knmesh
