# Every target sets up what it needs in .venv.
PYTHON ?= python3
OUT ?= results
BIN := .venv/bin
PAPER := fig1 fig2 fig3 fig4 fig5 fig6 fig7 fig8 fig9 table2 table2_residual gamma_b theorems exact_convergence
EXTENSIONS := momentum least_violation bilevel adasps sampling huber nonnegative structures rivals tomography \
	preconditioning
PUBLISHED := $(addprefix published_,rk grk least_squares momentum gerk arbk kaczmarz_pp tark mwrk)

REFERENCE := results/reference
# What is committed: the pages, their figures, and what `sbbp report --against` reads of the paper's studies.
KEPT := REPORT.md claims.csv $(foreach name,$(PAPER),$(name)/summary.csv $(name)/trials.csv $(name)/run.json) \
	table2/table2.md table2/table2.tex $(addsuffix /REPORT.md,extensions published) compare/RANKING.md compare/ranking.csv \
	benchmark/benchmark.md

.PHONY: reproduce extensions field tuning originals quick docs reference test lint bench

# ARGS reaches `sbbp run`, as in: make reproduce ARGS="--fresh --trials 200"
reproduce: .venv/has-base
	@$(BIN)/sbbp run $(PAPER) --settle --out $(OUT) $(ARGS)
	@$(BIN)/sbbp report $(OUT) --against $(REFERENCE)

extensions: .venv/has-base
	@$(BIN)/sbbp run $(EXTENSIONS) --settle --out $(OUT)/extensions $(ARGS)
	@$(BIN)/sbbp report $(OUT)/extensions

field: .venv/has-base
	@$(BIN)/sbbp run $(PUBLISHED) --settle --out $(OUT)/published $(ARGS)
	@$(BIN)/sbbp report $(OUT)/published
	@$(BIN)/sbbp compare --out $(OUT)/compare

# A problem or a grid that has changed is tuned again; with ARGS="--set tuning.reuse=null", all of them are.
tuning: .venv/has-base
	@$(BIN)/sbbp compare --quick --out $(OUT)/tuning/quick $(ARGS)
	@$(BIN)/sbbp compare --out $(OUT)/tuning/full $(ARGS)
	@$(BIN)/python experiments/collect_tuning.py $(OUT)/tuning > configs/field/tuned.csv

# After a change to what a bundled study runs, this makes the changed study the original.
originals: .venv/has-base
	@$(BIN)/python -c "from sbbp_cli.study.planning.originals import *; FROZEN.write_text(frozen_text())"

# The results are made in a scratch folder, so that nothing from earlier runs is among them.
reference: OUT = results/.next
reference: reproduce extensions field bench
	@cd $(OUT) && tar cf reference.tar $(KEPT) $$(find . -name '*.png')
	@rm -rf $(REFERENCE)/*
	@tar xf $(OUT)/reference.tar -C $(REFERENCE)
	@rm -rf $(OUT)

test: .venv/has-test
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

# These files of tests are quick as plain Python, so they need not wait for the compiler.
QUICK := $(addprefix methods/test_,iterates mirrors named_methods properties solvers) \
	$(addprefix problems/test_,files_arrays files_csv files_formats files_linprog files_mps generators inputs memory) \
	$(addprefix referee/test_,hard_cases looking_inside metrics one_step stopping) \
	$(addprefix report/test_,claims for_papers) solving/test_distance study/test_race

# The random generator lets its integers wrap around, which NumPy warns of and compiled code does not.
quick: .venv/has-test
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest -n auto --dist worksteal -m "not slow" \
		-W "ignore:overflow encountered in scalar:RuntimeWarning:sbbp_cli.base.kernels.vectors" $(QUICK:%=tests/%.py) $(ARGS)

docs: .venv/has-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . site
	@echo "The manual is site/index.html."

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/has-bench
	$(BIN)/python experiments/benchmark.py --out $(OUT)/benchmark $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -m venv .venv

.venv/has-base: pyproject.toml constraints.txt | $(BIN)/pip
	@$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/has-%: pyproject.toml constraints.txt | $(BIN)/pip
	@$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[$*]"
	@touch $@ .venv/has-base
