// Times the core for compare.py. It sets up one experiment, then answers each line on standard input
// with the seconds that the named measurement took, so that the two sides can take turns.
#include "core/analysis/stability_region.h"
#include "core/base/parallel.h"
#include "core/data/data_source.h"
#include "core/experiment/run_report.h"
#include "core/experiment/sweep.h"
#include "core/experiment/worst_function.h"
#include "core/objective/linear_model.h"
#include "core/solver/sampling.h"
#include "core/storage/experiment_file.h"
#include "core/view/method_card.h"

#include <chrono>
#include <iostream>
#include <sstream>

namespace stepscope {
namespace {

double secondsFor(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

class Bench {
public:
    explicit Bench(const std::string& path) {
        data_.code().allowAll();
        base_ = prepareStudy(readExperiment(path).experiment, data_, task_);
    }

    double measure(const std::string& line) {
        std::istringstream words(line);
        std::string what;
        std::size_t count = 0;
        words >> what >> count;
        if (what == "runs")
            return runs(count);
        if (what == "search")
            return secondsFor(
                [study = fresh(1, true), this] { study.runs[0]->search(*study.problem, task_); });
        if (what == "recording")
            return recording();
        if (what == "read")
            return read();
        if (what == "load")
            return secondsFor([this] { readDataFile(base_.experiment.dataPath()); });
        if (what == "region")
            return region(count);
        if (what == "card")
            return card(count);
        if (what == "sweep")
            return sweep();
        if (what == "worst")
            return worst(count);
        if (what == "prove")
            return prove();
        if (what == "theorem")
            return theorem();
        if (what == "map")
            return proofMap(count);
        if (what == "f")
            return lastValue_;
        if (what == "L")
            return base_.problem->smoothness(task_);
        throw std::runtime_error("unknown measurement: " + line);
    }

private:
    /// The first `count` runs, not yet started, on the data that is loaded.
    Study fresh(std::size_t count, bool searching = false) {
        Experiment experiment = base_.experiment;
        experiment.runs.resize(count);
        if (searching)
            experiment.runs[0].set("a", "search");
        Study previous = base_;
        previous.runs.clear();
        return prepareStudy(experiment, data_, task_, previous);
    }

    /// As the window runs them, recording traces and points.
    double runs(std::size_t count) {
        const Study study = fresh(count);
        const double seconds = secondsFor([&] { executeStudy(study, task_); });
        if (study.runs[0]->status().ending != Ending::Finished)
            throw std::runtime_error("the run did not finish");
        const Trace::Rows rows = study.runs[0]->trace().rows();
        lastValue_ = rows.value[rows.size - 1];
        return seconds;
    }

    /// The evaluations of the true f that a run with batches makes.
    double recording() {
        const RunRecord& run = *base_.runs[0];
        const std::size_t stride = recordingStride(base_.problem->objective(), run.options().sampling);
        const Method& method = run.plan()->method();
        return secondsFor([&] {
            solve(base_.problem->objective(), base_.problem->start(), {.method = &method},
                  {.iterations = run.options().iterations / stride}, task_);
        });
    }

    /// The time to read the data once and do next to nothing with it, which no pass over it can beat.
    double read() {
        const DataMatrix& matrix = dynamic_cast<const LinearModel&>(base_.problem->objective()).matrix();
        std::vector<kernels::DenseBlock<float>> blocks;
        if (const SparseRows* const sparse = matrix.sparseRows()) {
            const auto addBlocks = [&blocks](const auto& array) {
                static constexpr std::size_t stride = 4096;
                static constexpr std::size_t bytes = kernels::denseRowGroup * stride * sizeof(float);
                auto* start = const_cast<void*>(static_cast<const void*>(array.data()));
                for (std::size_t left = array.size() * sizeof array[0];
                     std::align(64, 2 * bytes, start, left) != nullptr; left -= bytes)
                    blocks.push_back(
                        {static_cast<float*>(std::exchange(start, static_cast<char*>(start) + bytes)),
                         kernels::denseRowGroup, stride, true});
            };
            addBlocks(sparse->values);
            addBlocks(sparse->indices);
        } else {
            for (std::size_t row = 0; row + matrix.shape().blockRows <= matrix.shape().rows;
                 row += matrix.shape().blockRows)
                blocks.push_back(dynamic_cast<const DenseMatrix<float>&>(matrix).block(row));
        }
        std::array<float, 32> sums{};
        return secondsFor([&] {
            parallelFor(sums.size(), [&](std::size_t part) {
                for (std::size_t block = blocks.size() * part / sums.size();
                     block < blocks.size() * (part + 1) / sums.size(); ++block)
                    sums[part] += kernels::readThrough(blocks[block]);
            });
        });
    }

    /// From the coefficients to the outlines, at 800 × 600.
    double region(std::size_t run) {
        return secondsFor([&] {
            const Characteristic characteristic =
                limitOf(base_.runs.at(run)->plan()->method()).characteristic;
            const Box box = regionBounds(characteristic);
            regionIn(characteristic, {box.x.padded(0.1), box.y.padded(0.1)}, 800, 600);
        });
    }

    double card(std::size_t run) {
        Study study = fresh(base_.runs.size());
        study.experiment.view.set("selected", static_cast<double>(run + 1));
        forgetAnalyses();
        return secondsFor([&] { methodCard(study, task_); });
    }

    /// Both bounds, with their checks.
    double worst(std::size_t iterations) {
        return secondsFor([&] {
            const Guarantee found = guaranteeOf(base_.runs[0]->plan()->method(), {iterations}, task_);
            lastValue_ = found.tight() ? found.upper : notANumber;
        });
    }

    /// The answer for the objective's own class, with its check.
    double prove() {
        forgetAnalyses();
        const auto plan = base_.runs[0]->plan();
        return secondsFor([&] {
            const Convergence found =
                RunAnalyses(*plan, 0, task_).freshConvergence(1, {convexityOf(*base_.problem, task_)});
            lastValue_ =
                found.counterexample ? infinity : found.rate.value_or(found.power.value_or(notANumber));
        });
    }

    /// From nothing to the whole page.
    double theorem() {
        forgetAnalyses();
        return secondsFor([&] {
            const RunReport report(*base_.runs[0], *base_.problem, task_);
            lastValue_ = static_cast<double>(
                report.statedTheorem(convexityOf(*base_.problem, task_), "").page(task_).size());
        });
    }

    double proofMap(std::size_t cells) {
        const Sweep sweep{.run = base_.runs[0]->settings(),
                          .options = base_.options(),
                          .x = {"a", "a", {0.05, 3.95}},
                          .y = {"momentum", "momentum", {0, 0.975}},
                          .metric = SweepMetric::Rate,
                          .cells = cells};
        return secondsFor([&] { computeSweep(sweep, *base_.problem, task_); });
    }

    double sweep() {
        const auto axes = sweepAxes(*base_.runs[0], *base_.problem, task_);
        const Sweep sweep{.run = base_.runs[0]->settings(),
                          .options = base_.options(),
                          .x = axes.at(0),
                          .y = axes.at(1),
                          .cells = 100};
        return secondsFor([&] {
            computeSweep(sweep, *base_.problem, task_);
            predictedBoundary(sweep, *base_.problem, task_);
        });
    }

    Task task_;
    DataSource data_;
    Study base_;
    double lastValue_ = 0;
};

} // namespace
} // namespace stepscope

int main(int argc, char** argv) {
    try {
        if (argc > 1 && std::string_view(argv[1]) == "--methods") {
            for (const stepscope::MethodKind& kind : stepscope::methodCatalogue())
                std::cout << (kind.typed ? "" : kind.key + '\n');
            return 0;
        }
        stepscope::Bench bench(argc > 1 ? argv[1] : "");
        std::cout << stepscope::kernels::instructionSet() << '\n' << std::flush;
        for (std::string line; std::getline(std::cin, line);)
            std::cout << stepscope::exactText(bench.measure(line)) << '\n' << std::flush;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
