AM_CPPFLAGS = -D_XOPEN_SOURCE=700 -I$(srcdir) $(DEPS_CFLAGS) $(MPI_CFLAGS)
AM_CFLAGS = -std=c11 -Wall $(OPENMP_CFLAGS) $(MATH_CFLAGS)
AM_YFLAGS = -d -Wall -Wno-yacc -Werror
ARFLAGS = cr
LDADD = libscfault.a $(DEPS_LIBS)

models_sources = \
	models/analysis.c models/analysis.h models/arena.c models/arena.h \
	models/behavior/builder.c models/behavior/builder.h models/behavior/classification.c \
	models/behavior/classification.h models/behavior/dynamics.c models/behavior/dynamics.h \
	models/behavior/expansion.c models/behavior/expansion.h models/behavior/expression.c \
	models/behavior/expression.h models/behavior/gated_sum.c models/behavior/gated_sum.h \
	models/behavior/piecewise.c models/behavior/piecewise.h models/behavior/truth_table.c \
	models/behavior/truth_table.h models/circuit.c models/circuit.h models/clock.c \
	models/clock.h models/deck.c models/deck.h models/devices/bipolar.c \
	models/devices/bipolar_law.c models/devices/bipolar_law.h \
	models/devices/controlled_switch.c models/devices/device.h models/devices/diode.c \
	models/devices/diode_law.c models/devices/diode_law.h models/devices/dual.h \
	models/devices/gradual_switch.c models/devices/gradual_switch.h \
	models/devices/jfet.c models/devices/junction.c models/devices/mosfet.c \
	models/devices/mosfet_law.c models/devices/mosfet_law.h models/devices/single.h \
	models/diagnostics.c models/diagnostics.h models/disjoint_sets.h models/element.c \
	models/element.h models/elements/amplifier.c models/elements/behavioral.c \
	models/elements/capacitor.c models/elements/controlled_source.c models/elements/coupling.c \
	models/elements/coupling.h models/elements/independent_source.c models/elements/inductor.c \
	models/elements/logic.c models/elements/passive.c models/elements/passive.h \
	models/elements/radio.c models/elements/resistor.c models/elements/switch.c \
	models/formula.c models/formula.h models/formula_text.c models/formula_text.h \
	models/function.c models/function.h models/layout.c models/layout.h models/limits.h \
	models/meter.c models/meter.h models/name.c models/name.h models/network.c \
	models/phase.c models/phase.h \
	models/network.h models/quantity.c models/quantity.h models/radio.h models/source.c \
	models/source.h models/temperature.c models/temperature.h models/variation.c \
	models/variation.h models/weight.c models/weight.h

spice_sources = \
	parser/spice/analyses.c parser/spice/attributes.c parser/spice/behavior/code_analog.c \
	parser/spice/behavior/code_digital.c parser/spice/behavior/code_model.c \
	parser/spice/behavior/code_model.h parser/spice/behavior/code_ports.c \
	parser/spice/behavior/curves.c parser/spice/behavior/curves.h \
	parser/spice/behavior/digital_nets.c parser/spice/behavior/forms.h \
	parser/spice/behavior/formula_source.c parser/spice/behavior/logic_blocks.c \
	parser/spice/behavior/logic_blocks.h parser/spice/behavior/ltspice_analog.c \
	parser/spice/behavior/ltspice_logic.c parser/spice/behavior/macro.c \
	parser/spice/behavior/macro.h parser/spice/behavior/random_functions.c \
	parser/spice/inductor_currents.c parser/spice/behavior/source_law.c \
	parser/spice/behavior/source_law.h parser/spice/behavior/special_function.c \
	parser/spice/behavior/special_function.h parser/spice/blocks.c parser/spice/cards.c \
	parser/spice/cards.h parser/spice/commands.c parser/spice/conditions.c \
	parser/spice/control.c parser/spice/cursor.c parser/spice/dialect.c \
	parser/spice/directives.c parser/spice/elements.c parser/spice/elements.h \
	parser/spice/expression_text.h parser/spice/expressions.c parser/spice/extensions.c \
	parser/spice/functions.c parser/spice/gatherer.h parser/spice/instances.c \
	parser/spice/lowering.c parser/spice/lowering.h parser/spice/measures.c \
	parser/spice/models.c parser/spice/names.c parser/spice/native.c parser/spice/numbers.c \
	parser/spice/options.c parser/spice/outputs.c parser/spice/parameters.c \
	parser/spice/passives.c parser/spice/pwl.c parser/spice/rewriting.h parser/spice/script.h \
	parser/spice/sources.c parser/spice/spice.h parser/spice/survey.c parser/spice/sweeps.c \
	parser/spice/terms.c parser/spice/vectors.c parser/spice/waves.c

parser_sources = \
	$(spice_sources) parser/adjustments.c parser/adjustments.h parser/analysis_reader.c \
	parser/analysis_reader.h parser/arguments.c parser/arguments.h \
	parser/circuit/behavior_reader.c parser/circuit/behavior_reader.h \
	parser/circuit/branches.c parser/circuit/branches.h parser/circuit/expression_reader.c \
	parser/circuit/expression_reader.h parser/circuit/fixed_structure.c \
	parser/circuit/fixed_structure.h parser/circuit/switch_to_clock.c \
	parser/circuit/switch_to_clock.h parser/circuit/transfer_reader.c \
	parser/circuit/winding_reader.c parser/circuit/winding_reader.h \
	parser/control/measure_list.c parser/control/measure_list.h \
	parser/control/measure_reader.c parser/control/measure_reader.h \
	parser/control/print_step.c parser/control/print_step.h parser/control/steps.c \
	parser/control/steps.h parser/draft.c parser/draft.h parser/elaboration.c \
	parser/elaboration.h parser/element_reader.c parser/element_reader.h parser/fault_reader.c \
	parser/fault_reader.h parser/flatten.c parser/flatten.h parser/formula_reader.c \
	parser/formula_reader.h parser/grammar.h parser/instance.c parser/instance.h \
	parser/languages.c parser/languages.h parser/layout/def.c parser/layout/densities.c \
	parser/layout/densities.h parser/layout/layout_reader.c parser/layout/layout_reader.h \
	parser/layout/lef.c parser/layout/patches.c parser/layout/patches.h \
	parser/layout/reading.c parser/layout/reading.h parser/layout/wiring.c \
	parser/control/switched_currents.c parser/control/switched_currents.h \
	parser/layout/wiring.h parser/lint.c parser/lint.h parser/load/optional.c \
	parser/load/optional.h parser/load/paths.c parser/load/paths.h \
	parser/load/point_files.c parser/load/point_files.h parser/load/sections.c \
	parser/load/sections.h parser/loader.c parser/loader.h parser/model_reader.c \
	parser/model_reader.h parser/number.c parser/number.h parser/outline.c parser/outline.h \
	parser/output_reader.c parser/output_reader.h parser/probe_reader.c parser/probe_reader.h \
	parser/reader.c parser/reader.h parser/scanner.h parser/scope.c parser/scope.h \
	parser/settings.c parser/settings.h parser/size.c parser/size.h parser/sort_blocks.c \
	parser/sort_tests.c parser/sorter.h parser/source_reader.c parser/source_reader.h \
	parser/switcap/analyses.c parser/switcap/block.c parser/switcap/block.h \
	parser/switcap/elements.c parser/switcap/translation.c parser/switcap/translation.h \
	parser/swittest/commands.c parser/swittest/commands.h parser/swittest/measures.c \
	parser/syntax.c parser/syntax.h parser/text.c parser/text.h parser/variation_reader.c \
	parser/variation_reader.h parser/weight_reader.c parser/weight_reader.h

grammars = \
	parser/layout/layout_grammar.y parser/layout/layout_scanner.l parser/native_grammar.y \
	parser/native_scanner.l parser/switcap/switcap_grammar.y \
	parser/switcap/switcap_scanner.l parser/swittest/swittest_grammar.y \
	parser/swittest/swittest_scanner.l parser/spice/spice_grammar.y \
	parser/spice/spice_scanner.l parser/spice/expression_grammar.y \
	parser/spice/expression_scanner.l

engine_sources = \
	engine/adjoint.c engine/adjoint.h engine/algebra/factors.c engine/algebra/factors.h \
	engine/algebra/kernels.c engine/algebra/kernels.h engine/algebra/kernels_avx2.c \
	engine/algebra/kernels_avx512.c engine/algebra/kernels_body.h \
	engine/algebra/kernels_elimination.h engine/algebra/kernels_plain.c \
	engine/algebra/kernels_tiles.h engine/algebra/lapack.h engine/algebra/library.c \
	engine/algebra/library.h engine/algebra/matrix.c engine/algebra/matrix.h \
	engine/algebra/radius.c engine/algebra/radius.h engine/algebra/schur.c \
	engine/algebra/schur.h engine/algebra/shifted.c engine/algebra/shifted.h \
	engine/algebra/sparse.c engine/algebra/sparse.h engine/algebra/sparse_product.c \
	engine/algebra/tiles.c engine/algebra/tiles.h engine/bound.c engine/bound.h \
	engine/couplings.c engine/couplings.h engine/covariance.c engine/covariance.h \
	engine/cursor.c engine/cursor.h engine/cycle.c engine/cycle.h engine/density.c \
	engine/density.h engine/details.h engine/differences.c engine/differences.h \
	engine/explain.c engine/explain.h engine/exponential.c engine/exponential.h \
	engine/equations/components.c engine/equations/components.h engine/equations/partition.c \
	engine/equations/partition.h \
	engine/analyses/rate_check.c engine/analyses/rate_check.h engine/propagator/half_cycles.c \
	engine/propagator/half_cycles.h engine/propagator/modes.c engine/propagator/modes.h \
	engine/floating.c engine/floating.h engine/forest.c engine/forest.h engine/guards.c \
	engine/guards.h engine/hops.c engine/hops.h engine/interval.c engine/interval.h \
	engine/lines.c engine/lines.h engine/logic.c engine/logic.h engine/map.c engine/map.h \
	engine/measure/accumulator.c engine/measure/accumulator.h engine/measure/continuous.h \
	engine/measure/cycle_blocks.c engine/measure/cycle_blocks.h \
	engine/measure/exact_integrals.c engine/measure/exact_integrals.h \
	engine/measure/probe_integrals.c engine/measure/probe_integrals.h \
	engine/measure/linear_transient.c engine/measure/measure_set.c \
	engine/measure/measure_set.h engine/measure/newton_transient.c \
	engine/measure/time_windows.c engine/measure/time_windows.h engine/measurement.c \
	engine/measurement.h engine/merit.c engine/method.c engine/method.h engine/nodal.c \
	engine/nodal.h engine/noise.c engine/noise_power.c engine/noise_power.h \
	engine/periodic/noise_panels.c engine/periodic/noise_panels.h \
	engine/periodic/noise_peaks.c engine/periodic/noise_peaks.h \
	engine/spectrum/coherent_bins.c engine/spectrum/estimates.h engine/spectrum/fitted_tones.c \
	engine/spectrum/lobe_sums.c engine/spectrum/tone_fit.c engine/spectrum/tone_fit.h \
	engine/nonlinear/analyses.c engine/nonlinear/batches.c engine/nonlinear/batches.h \
	engine/nonlinear/crossings.c engine/nonlinear/crossings.h \
	engine/algebra/francis.c engine/algebra/francis.h \
	engine/nonlinear/growing_modes.c engine/nonlinear/growing_modes.h \
	engine/nonlinear/islands.c engine/nonlinear/islands.h \
	engine/nonlinear/stability.c engine/nonlinear/stability.h \
	engine/nonlinear/elimination.c engine/nonlinear/elimination.h engine/nonlinear/equations.c \
	engine/nonlinear/equations.h engine/nonlinear/formulas.c engine/nonlinear/formulas.h \
	engine/nonlinear/initial_state.c engine/nonlinear/time_step.c engine/nonlinear/time_step.h \
	engine/nonlinear/integrator.c engine/nonlinear/integrator.h engine/nonlinear/jacobian.c \
	engine/nonlinear/jacobian.h engine/nonlinear/leaks.c engine/nonlinear/leaks.h \
	engine/nonlinear/newton.c engine/nonlinear/newton.h engine/nonlinear/operating.c \
	engine/nonlinear/operating.h engine/nonlinear/refinement.c engine/nonlinear/refinement.h \
	engine/nonlinear/stamps.c engine/nonlinear/stamps.h engine/periodic.c engine/periodic.h \
	engine/plan.c engine/plan.h engine/plan/clock_list.c engine/plan/clock_list.h \
	engine/plan/control_network.c engine/plan/control_network.h engine/plan/control_schedule.c \
	engine/plan/control_schedule.h engine/plan/control_solver.c engine/plan/control_solver.h \
	engine/plan/dependence.c engine/plan/dependence.h engine/plan/edge_times.c \
	engine/plan/edge_times.h engine/plan/unused_sources.c engine/plan/unused_sources.h \
	engine/plan/variant_plan.c engine/plan/variant_plan.h engine/poles.c engine/precedent.c \
	engine/precedent.h engine/resolvent.c engine/resolvent.h engine/review.c engine/review.h \
	engine/scan.c engine/scan.h engine/segments.c engine/segments.h engine/sensitivity.c \
	engine/setting.h engine/simulation.c engine/simulation.h engine/spectrum.c \
	engine/spectrum.h engine/stamping.c engine/stamping.h engine/steady.c engine/steady.h \
	engine/transient/crossing_search.c engine/transient/crossing_search.h \
	engine/transient/partitioned_stepper.c engine/transient/partitioned_stepper.h \
	engine/stepper.c engine/stepper.h engine/stimulus.c engine/stimulus.h engine/stride.c \
	engine/stride.h engine/sweep.c engine/system.c engine/system.h engine/thermal.c \
	engine/thermal.h engine/timing/polylines.c engine/timing/polylines.h \
	engine/timing/random_waves.c engine/timing/random_waves.h engine/timing/waves.c \
	engine/timing/slivers.c engine/timing/slivers.h \
	engine/timing/waves.h engine/tones.c engine/track.c engine/track.h engine/transfer.c \
	engine/transfer.h engine/transient.c engine/waveforms.c engine/waveforms.h

faults_sources = \
	faults/accounts.c faults/accounts.h faults/campaign.c faults/campaign.h \
	faults/campaign/hidden_swing.c faults/campaign/hidden_swing.h \
	faults/campaign/rounding_verdicts.c faults/campaign/rounding_verdicts.h \
	faults/campaign/switch_defaults.c faults/campaign/switch_defaults.h \
	faults/checks/delay_voltages.c faults/checks/delay_voltages.h \
	faults/checks/response_shift.c faults/checks/response_shift.h \
	faults/checks/rounding_watch.c faults/checks/rounding_watch.h \
	faults/checks/step_gain.c faults/checks/step_gain.h \
	faults/list/default_resistances.c faults/list/default_resistances.h \
	faults/connections.c faults/connections.h faults/corners.c faults/corners.h \
	faults/coverage.c faults/coverage.h faults/equivalence.c faults/equivalence.h \
	faults/exclusions.c faults/fault.c faults/fault.h faults/fault_list.c \
	faults/fault_value.c faults/fault_value.h \
	faults/fault_list.h faults/identity.c faults/identity.h faults/judging.c \
	faults/layout/breaks.c faults/layout/crossings.c faults/layout/extraction.c \
	faults/layout/extraction.h faults/layout/links.c faults/layout/links.h \
	faults/layout/neighbours.c faults/layout/overlaps.c faults/layout/overlaps.h \
	faults/layout/survey.h faults/ledger.c faults/ledger.h faults/lister.h \
	faults/net_faults.c faults/optimize/cover.c faults/optimize/cover.h \
	faults/optimize/levels.c faults/optimize/levels.h faults/optimize/mutant.c \
	faults/optimize/mutant.h faults/optimize/optimum.c faults/optimize/optimum.h \
	faults/outcome.c faults/outcome.h faults/population.c faults/population.h faults/rig.c \
	faults/rig.h faults/runner.c faults/runner.h faults/schedule.c faults/schedule.h \
	faults/shards.c faults/shards.h faults/specimen.c faults/specimen.h faults/tally.c \
	faults/tally.h faults/targets.c faults/targets.h faults/tester.c faults/tester.h \
	faults/trace.c faults/trace.h faults/tracing.c faults/tracing.h faults/trial.c \
	faults/trial.h

report_sources = \
	report/campaign/accounts.c report/campaign/campaign.c report/campaign/campaign.h \
	report/campaign/findings.c report/campaign/sections.h report/campaign/variation.c \
	report/chart.h report/chosen_deck.c report/csv.c report/document.c report/document.h \
	report/export.h report/export_native.c report/fault_deck.c report/grid.c report/grid.h \
	report/json/accounts.c report/json/accounts.h report/json/details.c report/json/details.h \
	report/json/json.c report/json/optimum.c report/json/optimum.h report/json/outcome.c \
	report/json/outcome.h report/json/stream.c report/json/stream.h report/json/variation.c \
	report/json/variation.h report/listing.c report/pictures/html.c report/pictures/markup.c \
	report/pictures/markup.h report/pictures/plot.c report/pictures/plot.h \
	report/pictures/scale.c report/pictures/scale.h report/pictures/svg.c report/raw.c \
	report/report.c report/report.h report/spice/analyses.c report/spice/behavioral.c \
	report/spice/behavioral.h report/spice/circuit.c report/spice/deck.c \
	report/spice/devices.c report/spice/devices.h report/spice/logic.c report/spice/outputs.c \
	report/spice/waves.c report/spice/waves.h report/spice/writer.c report/spice/writer.h \
	report/stored/analyses.c report/stored/document.c report/stored/faults.c \
	report/stored/faults.h report/stored/optimum.c report/stored/outcome.c \
	report/stored/record.c report/stored/record.h report/stored/stored.c \
	report/stored/stored.h report/switcap/analysis.c report/switcap/circuit.c \
	report/switcap/timing.c report/switcap/writer.c report/switcap/writer.h report/table.c \
	report/table.h report/table_details.c report/table_document.c report/table_optimum.c

cli_sources = \
	cli/check.c cli/cluster.h cli/command.h cli/convert.c cli/destinations.c \
	cli/destinations.h cli/extract.c cli/faults.c cli/help.c cli/injection.c cli/injection.h \
	cli/journal.c cli/journal.h cli/launcher.c cli/main.c cli/merge.c cli/messages.c \
	cli/messages.h cli/optimize.c cli/options.c cli/options.h cli/progress.c cli/progress.h \
	cli/report.c cli/signals.c cli/signals.h cli/sim.c cli/sink.c cli/sink.h cli/verdict.c \
	cli/verdict.h cli/words.c cli/words.h

library_sources = $(models_sources) $(parser_sources) $(engine_sources) $(faults_sources) \
	$(report_sources)

mpi_sources = cli/mpi/cluster.c cli/mpi/dealing.c

noinst_LIBRARIES = libscfault.a
libscfault_a_SOURCES = $(grammars) $(library_sources)
BUILT_SOURCES = parser/native_grammar.h parser/switcap/switcap_grammar.h \
	parser/swittest/swittest_grammar.h parser/layout/layout_grammar.h \
	parser/spice/spice_grammar.h parser/spice/expression_grammar.h $(page_lists)

# The parts of the HTML page go into the program as lists of bytes.
page_parts = report/pictures/page.css report/pictures/explorer.html report/pictures/explorer.js \
	report/pictures/response.js
page_lists = $(page_parts:=.inc)
CLEANFILES = $(page_lists)
report/pictures/%.inc: report/pictures/%
	$(AM_V_GEN)$(MKDIR_P) $(@D) && od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' >$@

bin_PROGRAMS = scfault
scfault_SOURCES = $(cli_sources) cli/alone.c
if HAVE_MPI
bin_PROGRAMS += scfault-mpi
scfault_mpi_SOURCES = $(cli_sources) $(mpi_sources)
scfault_mpi_LDADD = $(LDADD) $(MPI_LIBS)
checked_mpi_sources = $(mpi_sources)
man_MANS = man/scfault-mpi.1
endif

# For packagers' tools, which cannot see the libraries that are loaded on demand.
linked-libraries:
	$(AM_V_CCLD)printf 'int main(void) { return 0; }\n' | \
		$(CC) $(LDFLAGS) -o $@ -x c - -Wl,--no-as-needed $(NUMERICAL_LIBS)
CLEANFILES += linked-libraries

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = completion/scfault

dist_man_MANS = man/scfault.1 man/scfault.5
dist_doc_DATA = README.md docs/design.md docs/numerics.md docs/performance.md docs/spice.md \
	docs/layout.md docs/switcap.md docs/tutorial.md docs/report.png
exampledir = $(docdir)/examples
productiondir = $(exampledir)/production
dist_production_DATA = examples/production/amplifier.sc examples/production/amplifier_parts.sc \
	examples/production/receiver.sc examples/production/two_tones.sc

transistorsdir = $(exampledir)/transistors
dist_transistors_DATA = examples/transistors/amplifier.cir examples/transistors/amplifier_test.sc \
	examples/transistors/bipolar.sc examples/transistors/biquad.sc

layoutdir = $(exampledir)/layout
dist_layout_DATA = examples/layout/cells.lef examples/layout/densities.txt \
	examples/layout/filter.def examples/layout/filter.sc

tutorialdir = $(exampledir)/tutorial
dist_tutorial_DATA = examples/tutorial/filter.sc examples/tutorial/process.sc \
	examples/tutorial/step.sc examples/tutorial/sweep.sc

leptondir = $(exampledir)/lepton
dist_lepton_DATA = examples/lepton/lowpass.ana examples/lepton/lowpass.cmd \
	examples/lepton/lowpass.sch examples/lepton/lowpass.scn
dist_example_DATA = \
	examples/biquad.sc examples/charge_pump.sc examples/commutator.sc examples/decimator.sc \
	examples/elliptic.sc examples/gain_stage.sc examples/lowpass.sc examples/modulator.sc \
	examples/notch.sc examples/sar.sc examples/sections.scn examples/variation.sc

uninstall-hook:
	@for folder in "$(productiondir)" "$(transistorsdir)" "$(layoutdir)" "$(leptondir)" \
		"$(tutorialdir)" "$(exampledir)" "$(docdir)"; do \
		 rmdir "$(DESTDIR)$$folder" 2>/dev/null || :; done

packaging = scfault.spec debian/changelog debian/control debian/copyright debian/rules \
	debian/scfault-mpi.install debian/scfault.install debian/source/format

unit_sources = \
	tests/unit/extracting.c tests/unit/extracting.h tests/unit/harness.c tests/unit/harness.h \
	tests/unit/main.c tests/unit/random_circuit.c tests/unit/random_circuit.h \
	tests/unit/spice_cases.c tests/unit/spice_cases.h tests/unit/test_algebra.c \
	tests/unit/test_areas.c tests/unit/test_behavioral.c tests/unit/test_biquad.c \
	tests/unit/test_convergence.c \
	tests/unit/test_campaigns.c tests/unit/test_checks.c tests/unit/test_codemodels.c \
	tests/unit/test_controls.c tests/unit/test_cover.c tests/unit/test_design.c \
	tests/unit/test_defaults.c \
	tests/unit/test_devices.c tests/unit/test_elements.c tests/unit/test_exports.c \
	tests/unit/test_language.c tests/unit/test_layout.c tests/unit/test_logic.c \
	tests/unit/test_integrals.c \
	tests/unit/test_measures.c tests/unit/test_mistakes.c tests/unit/test_noise.c \
	tests/unit/test_nonlinear.c tests/unit/random_features.c tests/unit/random_features.h tests/unit/test_accuracy.c tests/unit/test_routes.c \
	tests/unit/test_newton_routes.c tests/unit/test_stability.c \
	tests/unit/test_partitions.c tests/unit/test_properties.c tests/unit/test_radio.c \
	tests/unit/test_reports.c tests/unit/test_saturation.c tests/unit/test_saved.c \
	tests/unit/test_spectra.c tests/unit/test_spice.c tests/unit/test_spice_commands.c \
	tests/unit/test_spice_extras.c tests/unit/test_spice_keys.c \
	tests/unit/test_stored.c tests/unit/test_switcap.c tests/unit/test_switched.c \
	tests/unit/test_swittest.c tests/unit/test_topologies.c tests/unit/test_variation.c \
	tests/unit/test_phases.c tests/unit/test_verdict_routes.c tests/unit/test_verdicts.c \
	tests/unit/test_weights.c

test_data = \
	tests/cli/spellings.awk tests/decks/bilinear.sc tests/decks/biquad.cir \
	tests/decks/biquad.expected.csv tests/decks/biquad.sc tests/decks/detection_limit.sc \
	tests/decks/fuzzed/bracket_for_model.cir tests/decks/fuzzed/empty.sc \
	tests/decks/modulator.cir tests/decks/modulator.sc tests/decks/sampler_noise.sc \
	tests/decks/transistor_integrator.sc \
	tests/decks/two_tone.sc tests/released/1/deck.sc tests/released/1/extract.csv \
	tests/released/1/extract.json tests/released/1/faults.csv tests/released/1/faults.json \
	tests/released/1/journal tests/released/1/layout.sc tests/released/1/optimize.csv \
	tests/released/1/optimize.json tests/released/1/shard1.json tests/released/1/shard2.json \
	tests/released/1/sim.csv tests/released/1/sim.json

cli_tests = \
	tests/cli/usage.sh tests/cli/decks.sh tests/cli/output.sh tests/cli/progress.sh \
	tests/cli/examples.sh tests/cli/limits.sh tests/cli/published.sh tests/cli/peer.sh \
	tests/cli/production.sh tests/cli/transistors.sh tests/cli/layout.sh tests/cli/page.sh \
	tests/cli/resume.sh tests/cli/shards.sh tests/cli/mpi.sh tests/cli/released.sh \
	tests/cli/manual.sh tests/cli/spice.sh tests/cli/completion.sh tests/cli/waves.sh \
	tests/cli/corners.sh \
	tests/cli/exports.sh tests/cli/spellings.sh tests/cli/codemodels.sh

if HAVE_CUNIT
check_PROGRAMS = tests/unit/run
tests_unit_run_SOURCES = $(unit_sources)
tests_unit_run_LDADD = $(LDADD) $(CUNIT_LIBS)
else
check-local:
	@echo "CUnit is not installed, so the unit tests cannot run." >&2; exit 1
endif

TESTS = $(check_PROGRAMS) $(cli_tests)
TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = $(SHELL)

bench_scripts = tests/bench/bench.py tests/bench/cascades.py tests/bench/harness.py \
	tests/bench/layout.py tests/bench/ngspice.py tests/bench/transistors.py

EXTRA_DIST = $(page_parts) bootstrap .clang-format .clang-tidy $(test_data) $(cli_tests) \
	tests/cli/common.sh tests/cli/page.js $(bench_scripts) tests/fuzz/run.sh \
	tests/packages/run.sh $(packaging) man/scfault-mpi.1

EXTRA_PROGRAMS = tests/bench/kernel tests/fuzz/target
CLEANFILES += $(EXTRA_PROGRAMS)
tests_bench_kernel_SOURCES = tests/bench/kernel.c
bench: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) scfault$(EXEEXT) tests/bench/kernel$(EXEEXT)
	python3 -B $(srcdir)/tests/bench/bench.py ./scfault$(EXEEXT) $(BENCH)

FUZZ_SECONDS = 60
fuzz:
	$(SHELL) $(srcdir)/tests/fuzz/run.sh $(srcdir) $(FUZZ_SECONDS) $(FUZZ)

tests_fuzz_target_SOURCES = tests/fuzz/target.c
tests_fuzz_target_LDFLAGS = -fsanitize=fuzzer
fuzzer: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) tests/fuzz/target$(EXEEXT)

# The checks below cover what is written by hand, not the generated scanners and parsers.
STRICT_CFLAGS = -Werror -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wold-style-definition -Wformat=2 -Wundef -Wvla -Wwrite-strings \
	-Wpointer-arith -Wredundant-decls
product_files = $(library_sources) $(scfault_SOURCES) $(checked_mpi_sources)
linted_files = $(product_files) $(unit_sources) $(tests_bench_kernel_SOURCES) \
	$(tests_fuzz_target_SOURCES)

strict: $(patsubst %.c,%.strict,$(filter %.c,$(product_files)))
%.strict: %.c
	$(AM_V_GEN)$(COMPILE) $(STRICT_CFLAGS) -c -o /dev/null $<

lint: $(patsubst %.c,%.tidy,$(filter %.c,$(linted_files)))
	cd $(srcdir) && clang-format --dry-run -Werror $(linted_files)
	cd $(srcdir) && mandoc -Tlint -Wwarning man/*.[15]
%.tidy: %.c
	$(AM_V_GEN)clang-tidy --quiet $< -- -std=c11 -fopenmp -I. $(AM_CPPFLAGS) $(CUNIT_CFLAGS)

format:
	cd $(srcdir) && clang-format -i $(linted_files)

.PHONY: bench fuzz fuzzer strict lint format
