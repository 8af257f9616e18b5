# What the pipelines share.

space := $(subst ,, )
# A file's name for the shell, and for a rule.
quoted = $(if $(strip $(foreach mark,' " & ; < > | * ? [ ` $$ \ $(parentheses),$(findstring $(mark),$(1))) \
  $(word 2,$(1))),'$(subst ','\'',$(1))',$(1))
parentheses := ( )
escaped = $(subst :,\:,$(subst $(space),\ ,$(1)))

# A recipe that writes a shell word to its target, unless the target holds it already.
remember = printf '%s\n' $(1) | cmp -s - $(call quoted,$@) || printf '%s\n' $(1) > $(call quoted,$@)
