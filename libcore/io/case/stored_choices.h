#pragma once

#include "io/case/case_file.h"
#include "settings/choices.h"

// A stored case spells out what knmesh has chosen, and repeats those values under [automatic]. A
// later run may choose such a key again, unless the user has changed it since.

namespace knmesh {

/// The overrides that give a choice's key its value, and keep all that the user has given.
Overrides overrides_for(const Case& setup, const Choice& choice);

Case with_choices(const Case& setup, const std::vector<Choice>& choices);

/// A case's text without [automatic].
std::string unmarked_text(const Case& setup);

/// The case `later` with the values that a run of `earlier` had for the keys that both left to
/// knmesh. With `insist`, it takes them from a run that does not say who chose them too. Such a run
/// may be from a release that made other choices, and then also gives the `generated` keys.
Case with_choices_of(const Case& earlier, const Case& later, bool insist,
                     const std::vector<std::string>& generated);

}  // namespace knmesh
