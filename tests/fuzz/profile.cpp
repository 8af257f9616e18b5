// Reference profiles, with and without --line, and waveforms.

#include "results/profile.h"
#include "base/text_file.h"
#include "fuzz/fuzz.h"
#include "io/case/waveform_file.h"

void read_bytes(const std::string& bytes) {
  using namespace knmesh;
  if (bytes.size() % 3 == 0) {
    parse_waveform(decoded_text(bytes, "waveform"), "waveform", Quantity::kFlowRate);
    return;
  }
  Case setup;
  setup.size = {1, 1, 0};
  parse_profiles(decoded_text(bytes, "profile"), "profile", setup,
                 bytes.size() % 2 == 0 ? std::optional(Line{0, 1}) : std::nullopt);
}
