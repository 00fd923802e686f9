# make install and make uninstall, with PREFIX and DESTDIR. make dist: a source archive.
# make deb: a Debian package. make test-install: tries them all from a clone.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
LDCONFIG ?= ldconfig

GOAL_PACKAGES += $(call for_goals,deb test-install,dpkg-dev) \
    $(call for_goals,test-install,git groff-base)

# The interface only grows within a major version.
SONAME := libtailrank.so.$(firstword $(subst ., ,$(VERSION)))
SHARED_LIBRARY := $(BUILD)/libtailrank.so.$(VERSION)
SOURCE_ARCHIVE := $(BUILD)/tailrank-$(VERSION).tar.gz

all: $(SHARED_LIBRARY)
# OpenMP's threads outlive a dlclose, so the library stays loaded.
$(SHARED_LIBRARY): packaging/exports.map $(LIB_OBJECTS)
	$(call say,LD)
	$(Q)$(LINK) -shared -Wl,-soname,$(SONAME),-z,nodelete,--version-script=$< \
	    $(if $(SANITIZE),,-Xlinker --no-undefined) $(LIB_OBJECTS) $(LIB_LIBS)

# A wholly static program needs the Fortran library behind LAPACK, which not every machine has.
static_fortran = $(foreach name,gfortran quadmath,\
    $(if $(filter /%,$(shell $(CC) -print-file-name=lib$(name).a)),-l$(name)))

# The paths go through the environment, so they may hold spaces.
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export BINDIR := $(BINDIR)
install uninstall: export LIBDIR := $(LIBDIR)
install uninstall: export INCLUDEDIR := $(INCLUDEDIR)
install uninstall: export DATADIR := $(DATADIR)
install uninstall: export LDCONFIG := $(LDCONFIG)
INSTALLER = VERSION=$(VERSION) SONAME=$(SONAME) BUILD=$(BUILD) packaging/install.sh
INSTALLED := $(PROGRAM) $(LIBRARY) $(SHARED_LIBRARY)

.PHONY: install uninstall dist deb test-install
install: $(INSTALLED)
	$(Q)PRIVATE_LIBS='$(strip $(LIB_LIBS) -fopenmp $(static_fortran) -lm)' $(INSTALLER) install

uninstall:
	$(Q)$(INSTALLER) uninstall

dist:
	$(Q)mkdir -p $(BUILD) && packaging/dist.sh tailrank-$(VERSION) $(SOURCE_ARCHIVE)
	@echo $(SOURCE_ARCHIVE)

deb: $(INSTALLED)
	+$(Q)packaging/deb.sh $(VERSION) $(BUILD)

test-install: | $(AFTER_DEPS)
	$(Q)MAKEFLAGS= MAKELEVEL= tests/install/check.sh
