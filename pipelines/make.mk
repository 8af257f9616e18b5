# What the pipelines share.

space := $(subst ,, )
# A file's name for the shell, and for a rule.
quoted = $(if $(strip $(foreach mark,' " & ; < > | * ? [ ` $$ \ $(parentheses),$(findstring $(mark),$(1))) \
  $(word 2,$(1))),'$(subst ','\'',$(1))',$(1))
parentheses := ( )
escaped = $(subst :,\:,$(subst $(space),\ ,$(1)))
# In a target, a bare % would make a pattern rule, whose files Make removes as intermediates.
as_target = $(subst %,\%,$(1))

define newline


endef
tab := $(subst ,,	)
# The first character of a name that no rule can hold, if there is one.
unfit = $(firstword $(foreach mark,; | $$ \ * ? =,$(findstring $(mark),$(1))) \
  $(if $(findstring $(newline),$(1)),newline) $(if $(findstring $(tab),$(1)),tab))
# Stops if the variable of this name holds such a character.
require_fit = $(if $(call unfit,$(value $(1))),$(error $(1) is '$(value $(1))', and Make cannot take a file \
  name with '$(call unfit,$(value $(1)))' in it; rename the file, or run the tools themselves))

# A recipe that writes a shell word to its target, unless the target holds it already.
remember = printf '%s\n' $(1) | cmp -s - $(call quoted,$@) || printf '%s\n' $(1) > $(call quoted,$@)
