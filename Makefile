# Short names for CMake's commands. Plain `make` only builds; the other targets first install the
# Debian packages that they lack. docs/install.md describes them all.
BUILD ?= build
CMAKE_FLAGS ?=
JOBS ?= $(shell nproc)
FUZZ_SECONDS ?= 0

NEED = @sh cmake/packages.sh build
CTEST = ctest --output-on-failure --no-tests=error -j $(JOBS) --test-dir
CHECKED = -DCMAKE_BUILD_TYPE=Debug '-DCMAKE_C_FLAGS_DEBUG=-Og -g1'
MEMORY_CHECKS = -DSYMBLOCK_SANITIZE=address,undefined
SOURCES = $(shell find symbolic codegen runtime tests examples bench -name '*.[ch]' -o -name '*.cc')
# A benchmark lets OpenBLAS pick its widest kernels.
UNPINNED = env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE
SYMBLOCK = $(BUILD)/bin/symblock
LIB = $(abspath $(BUILD))/lib

# $(call build,FOLDER,TARGETS,FLAGS)
define build
	@generator=$$(test ! -e $1/CMakeCache.txt && command -v ninja >/dev/null && echo -GNinja); \
	cmake -S . -B $1 $$generator --log-level=WARNING $3 $(CMAKE_FLAGS)
	@cmake --build $1 -j $(JOBS) --target $2
endef

.NOTPARALLEL:
.PHONY: all demo install package test test-plain test-sanitized test-threads test-packaging \
        test-soak test-guard test-cpus test-netlib test-lapack test-numpy test-scalapack test-drop-in lint \
        format bench bench-pass-through bench-numpy bench-scalapack fuzz clean

all:
	$(call build,$(BUILD),symblock_product)

demo:
	$(NEED)
	$(call build,$(BUILD),symblock_product)
	@printf '\n== One form for a block product, however its cuts fall\n'
	$(SYMBLOCK) show examples/mismatched.sb --kernel block_product
	@printf '\n== The same as C, for all sizes\n'
	$(SYMBLOCK) emit examples/mismatched.sb --kernel block_product -o $(BUILD)/block_product.c
	@cat $(BUILD)/block_product.h
	@printf '\n== A large product, compiled now, beside OpenBLAS\n'
	$(UNPINNED) $(SYMBLOCK) bench examples/gemm.sb --kernel matmul --size m=3072,n=3072,k=3072

install: all
	cmake --install $(BUILD) $(if $(PREFIX),--prefix $(PREFIX))

package:
	$(NEED) package
	$(call build,$(BUILD),symblock_product)
	cd $(BUILD) && cpack

test: SANITIZED_SUITES = --label-exclude generated
test: test-plain test-sanitized

test-plain:
	$(NEED) test
	$(call build,$(BUILD),symblock_tests)
	$(CTEST) $(BUILD)

test-sanitized:
	$(NEED) test
	$(call build,$(BUILD)/sanitized,symblock_tests,$(CHECKED) $(MEMORY_CHECKS))
	$(CTEST) $(BUILD)/sanitized $(SANITIZED_SUITES)

# GCC's ThreadSanitizer cannot place its tables under the widest address randomisation.
test-threads:
	$(NEED) test
	$(call build,$(BUILD)/threads,test_api,$(CHECKED) -DSYMBLOCK_SANITIZE=thread)
	$$(setarch -R true 2>/dev/null && echo setarch -R) $(BUILD)/threads/bin/test_api threads_test

test-packaging:
	$(NEED) test package
	$(call build,$(BUILD),symblock_tests)
	SYMBLOCK_TEST_HEAVY=1 $(CTEST) $(BUILD) -R '^install/'

test-soak:
	$(NEED) test
	$(call build,$(BUILD),symblock_tests)
	SYMBLOCK_TEST_HEAVY=1 $(BUILD)/bin/test_api

test-guard:
	$(NEED) test
	$(call build,$(BUILD),symblock_tests)
	SYMBLOCK_TEST_HEAVY=1 $(BUILD)/bin/test_engine guard_test

test-cpus:
	$(NEED) test qemu-user
	$(call build,$(BUILD),symblock_tests)
	SYMBLOCK_TEST_HEAVY=1 $(BUILD)/bin/test_cli cpus_test

# Other people's programs, through the drop-in BLAS.
test-drop-in: test-netlib test-lapack test-numpy test-scalapack

test-netlib:
	$(NEED) libblas-test
	$(call build,$(BUILD),symblock_blas symblock_blas_classical)
	sh tests/drop_in/netlib.sh $(LIB)/libsymblock_blas.so $(LIB)/libsymblock_blas_classical.so

test-lapack:
	$(NEED) liblapack-test
	$(call build,$(BUILD),symblock_blas symblock_blas_classical)
	sh tests/drop_in/lapack.sh $(LIB)/libsymblock_blas.so $(LIB)/libsymblock_blas_classical.so

test-numpy:
	$(NEED) python3-numpy
	$(call build,$(BUILD),symblock_blas)
	/usr/bin/python3 tests/drop_in/numpy_check.py $(LIB)/libsymblock_blas.so

test-scalapack: $(BUILD)/scalapack/pdgemm
	sh tests/drop_in/scalapack.sh check $< $(LIB)/libsymblock_blas.so

.PHONY: $(BUILD)/scalapack/pdgemm
$(BUILD)/scalapack/pdgemm:
	$(NEED) libscalapack-openmpi-dev openmpi-bin
	$(call build,$(BUILD),symblock_blas)
	@mkdir -p $(@D)
	$(CC) -O2 -Wall -Wextra examples/scalapack/pdgemm.c -lscalapack-openmpi -lm -o $@

lint:
	$(NEED) test lint bench
	@clang-format-19 --dry-run --Werror $(SOURCES)
	$(call build,$(BUILD),symblock_tests)
	@echo $(BUILD)/bench/UnifiedSource.cc $(addprefix bench/,expert.cc eigen.cc blasfeo.cc) \
	    $(filter %.c,$(SOURCES)) \
	    $(filter codegen/routines/%,$(SOURCES)) | \
	    xargs -P $(JOBS) -n 1 clang-tidy-19 -p $(BUILD) --quiet

format:
	@sh cmake/packages.sh clang-format-19
	@clang-format-19 -i $(SOURCES)

bench:
	$(NEED) bench
	$(call build,$(BUILD),symblock_bench)
	$(UNPINNED) $(BUILD)/bin/symblock_bench $(BENCH_FLAGS)

bench-pass-through:
	$(NEED)
	$(call build,$(BUILD),pass_through)
	$(UNPINNED) $(BUILD)/bin/pass_through

bench-numpy:
	$(NEED) python3-numpy
	$(call build,$(BUILD),symblock_blas)
	$(UNPINNED) /usr/bin/python3 tests/drop_in/numpy_speed.py $(LIB)/libsymblock_blas.so

bench-scalapack: $(BUILD)/scalapack/pdgemm
	$(UNPINNED) sh tests/drop_in/scalapack.sh time $< $(LIB)/libsymblock_blas.so

fuzz:
	$(NEED) fuzz
	$(call build,$(BUILD)/fuzz,fuzzers,$(CHECKED) -DCMAKE_C_COMPILER=clang-19 -DSYMBLOCK_FUZZ=ON \
	    $(MEMORY_CHECKS))
	@test $(FUZZ_SECONDS) = 0 || for fuzzer in $(BUILD)/fuzz/bin/*_fuzz; do \
	    seeds=tests/fuzz/$$(basename $$fuzzer _fuzz); mkdir -p $$fuzzer.corpus; \
	    $$fuzzer -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=$$fuzzer- $$fuzzer.corpus \
	        $$(test -d $$seeds && echo $$seeds) || exit; \
	done

clean:
	rm -rf $(BUILD)
