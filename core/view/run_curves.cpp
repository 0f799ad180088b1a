#include "core/view/run_curves.h"

#include "core/solver/sampling.h"

#include <algorithm>

namespace stepscope {

RunCurve::RunCurve(const ShownRun& shown, Clock clock, Quantity quantity, const Problem& problem,
                   std::optional<double> tick, std::shared_ptr<const Vector> seconds)
    : stride_(shown.rows.stride), last_(std::max<std::size_t>(shown.rows.size, 1) - 1),
      size_(shown.rows.size == 0 ? 0 : ((last_ + stride_ - 1) / stride_) + 1), seconds_(std::move(seconds)) {
    const Trace::Rows& rows = shown.rows;
    ownX_ = std::array<const double*, 6>{
        nullptr, tick ? nullptr : rows.time, seconds_ ? seconds_->data() : rows.seconds,
        nullptr, rows.evaluations,           nullptr}[static_cast<std::size_t>(clock)];
    ownY_ =
        std::array{rows.value, rows.value, rows.gradientNorm, rows.count}[static_cast<std::size_t>(quantity)];
    const std::size_t stages = clock == Clock::Pass ? stagesOf(shown.method()) : 1;
    const double unit = clock == Clock::Epoch ? epochsPerIteration(shown, problem)
                                              : tick.value_or(1 / static_cast<double>(stages));
    // The other points of a pass are only on the way to its result.
    for (std::size_t i = 0; stages > 1 && i < rows.size; ++i)
        if (rows.recorded(i) && rows.n[i] % stages == 0)
            picked_.push_back(i);
    size_ = stages > 1 ? picked_.size() : size_;
    const bool banded = rows.means != nullptr && quantity != Quantity::Count;
    for (std::size_t place = 0; place < size_ && (stride_ > 1 || banded || stages > 1); ++place) {
        const std::size_t i = iterationAt(place);
        x_.push_back(ownX_ != nullptr ? ownX_[i] : unit * static_cast<double>(i));
        y_.push_back(ownY_[i]);
        for (std::size_t side = 0; banded && side < bands_.size(); ++side)
            bands_[side].push_back(
                (quantity == Quantity::Gradient ? rows.means->gradientBand : rows.means->valueBand)[side][i]);
    }
    for (std::size_t i = x_.size(); i < size_ && unit != 1; ++i)
        x_.push_back(unit * static_cast<double>(i));
}

double epochsPerIteration(const ShownRun& shown, const Problem& problem) {
    const std::size_t batch = shown.run->options().sampling.batch;
    return batch == 0 ? 1 : static_cast<double>(batch) / static_cast<double>(rowsOf(problem.objective()));
}

std::string legendRemark(const ShownRun& shown) {
    if (shown.run->leftOut())
        return " (left out)";
    if (shown.status.phase == RunRecord::Phase::Searching)
        return " (searching)";
    if (shown.status.ending == Ending::Cancelled)
        return " (stopped)";
    if (shown.status.ending == Ending::Undefined)
        return (usesCalculus(shown.method()) ? " (ended at " : " (undefined at ") +
               countText(shown.rows.size) + ")";
    if (const Trace::Means* const means = shown.rows.means; means != nullptr && means->diverged > 0)
        return " (" + countText(means->diverged) + " of " + countText(means->draws) + " diverged)";
    return shown.status.ending == Ending::Diverged ? " (diverged at " + countText(shown.rows.size - 1) + ")"
                                                   : "";
}

NumberWriter numbersOfCurves(const Figure& figure, const std::vector<ShownRun>& runs,
                             const std::vector<RunCurve>& curves, double offset) {
    std::vector<Series> theory;
    std::ranges::copy_if(figure.series, std::back_inserter(theory),
                         [](const Series& series) { return !series.curve && !series.name.empty(); });
    Texts header{"series", "curve", figure.x.column, figure.y.column, "restarted"};
    if (std::ranges::any_of(curves, [](const RunCurve& curve) { return curve.band(0).size > 0; }))
        header.insert(header.end(), {figure.y.column + "_low", figure.y.column + "_high"});
    return [runs, curves, theory, offset, header](const TextSink& sink, const std::optional<Box>& visible,
                                                  const Task& task) {
        CsvWriter csv(sink, header);
        const auto write = [&](const std::string& name, const std::array<double, 6>& row) {
            task.throwIfCancelled();
            if (!visible || visible->x.contains(row[1]))
                csv.row(name, std::span(row).first(header.size() - 1));
        };
        double number = 0;
        for (std::size_t run = 0; run < runs.size(); ++run) {
            const RunCurve& curve = curves[run];
            const LongSeries series = curve.series();
            const auto edge = [&](std::size_t side, std::size_t i) {
                return (curve.band(side).size > 0 ? curve.band(side) : series).y[i] - offset;
            };
            ++number;
            for (std::size_t i = 0; i < series.size; ++i)
                write(runs[run].name,
                      {number, series.xAt(i), series.y[i] - offset,
                       runs[run].rows.restartShare(curve.iterationAt(i)), edge(0, i), edge(1, i)});
        }
        for (const Series& series : theory) {
            ++number;
            for (const Point& point : series.points)
                write(series.name, {number, point.x, point.y, 0, notANumber, notANumber});
        }
        csv.flush();
    };
}

} // namespace stepscope
