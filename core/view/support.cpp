#include "core/view/support.h"

#include <algorithm>

namespace stepscope {

Moment readMoment(OptionReader& option, Moment usual) {
    return option.choice<Moment>(
        "at", "coefficients", "Use the coefficients' limits, or their values at the iteration cursor.",
        {{Moment::Limit, "limit", "As n → ∞"}, {Moment::Cursor, "step", "At the cursor"}},
        usual == Moment::Limit ? 0 : 1);
}

std::optional<Characteristic> characteristicFor(const ViewInput& input, const ShownRun& shown, Moment moment,
                                                Texts& notes) {
    if (moment == Moment::Cursor)
        return characteristicAt(shown.method(), shown.n);
    const Limit& limit = shown.plan->limit(input.task);
    if (const auto period = limit.period())
        notes.push_back(shown.name + " repeats every " + countText(*period, "step") +
                        ", which are taken together.");
    if (limit.exists())
        return limit.characteristic;
    notes.push_back(shown.name + (limit.undecided() ? " has no known limit: " : " has no limit: ") +
                    limit.whyNot() + ". Its coefficients at the cursor can be shown instead.");
    return std::nullopt;
}

std::string momentText(const ViewInput& input, Moment moment) {
    return moment == Moment::Cursor ? "at n = " + countText(input.selected.n) : "as n → ∞";
}

Complex probeOf(const ViewInput& input) {
    if (input.navigation.probe)
        return *input.navigation.probe;
    const double reach = typicalReach(input.selected.plan->limit(input.task));
    return {rounded(-0.6 * reach, 2), rounded(0.15 * reach, 2)};
}

std::string complexText(Complex z) {
    const std::string real = (z.real() < 0 ? "−" : "") + roundedText(std::abs(z.real()), 3);
    return z.imag() == 0 ? real
                         : real + (z.imag() < 0 ? " − " : " + ") + roundedText(std::abs(z.imag()), 3) + "i";
}

Box equalAxesWindow(const ViewInput& input, const Box& box) {
    const double width = input.request.width;
    const double height = input.request.height;
    const double half =
        (input.request.interactive ? 0.6 : 0.9) * std::max(box.x.width() / width, box.y.width() / height);
    return {{box.x.centre() - half * width, box.x.centre() + half * width},
            {box.y.centre() - half * height, box.y.centre() + half * height}};
}

void fitAxes(Figure& figure, double ceiling) {
    Box box = figure.dataBounds();
    box.y = {std::max(box.y.low, -ceiling), std::min(box.y.high, ceiling)};
    if (figure.x.range.empty())
        figure.x.range = box.x.padded(0.02, figure.x.logarithmic);
    if (figure.y.range.empty())
        figure.y.range = box.y.padded(0.06, figure.y.logarithmic);
}

void placeTags(Figure& figure, const std::vector<TaggedCurve>& curves) {
    static constexpr std::size_t halfWidth = 3;
    const auto levelOf = [&figure](Point point) {
        return figure.y.range.fractionOf(point.y, figure.y.logarithmic);
    };
    std::vector<std::pair<std::size_t, double>> placed;
    for (const TaggedCurve& curve : curves) {
        std::optional<std::size_t> best;
        double widest = -1;
        for (std::size_t i = halfWidth; i + halfWidth < curve.samples.size(); ++i) {
            const double level = levelOf(curve.samples[i]);
            double clearance = 0.06;
            for (const TaggedCurve& other : curves)
                for (std::size_t j = i - 1; j <= i + 1 && &other != &curve; ++j)
                    clearance =
                        std::min(clearance, std::abs(levelOf(other.samples[j]) - levelOf(curve.samples[j])));
            for (const auto& [place, height] : placed)
                if (std::max(place, i) - std::min(place, i) <= 2 * halfWidth &&
                    std::abs(height - level) < 0.07)
                    clearance = -0.5;
            if (level > 0 && level < 1 && clearance > widest) {
                widest = clearance;
                best = i;
            }
        }
        if (!best)
            continue;
        placed.emplace_back(*best, levelOf(curve.samples[*best]));
        figure.tags.push_back({curve.samples[*best], curve.text, curve.colour});
    }
}

PointEdit pickOfNearest(std::vector<std::pair<Point, ExperimentEdit>> targets, const Box& window) {
    return [targets = std::move(targets), window](Experiment& experiment, Point at) {
        const ExperimentEdit* nearest = nullptr;
        double least = 0.04;
        for (const auto& [point, edit] : targets) {
            const double distance =
                std::hypot(std::log(point.x / at.x) / std::log(window.x.high / window.x.low),
                           std::log(point.y / at.y) / std::log(window.y.high / window.y.low));
            if (distance < least) {
                least = distance;
                nearest = &edit;
            }
        }
        if (nearest != nullptr)
            (*nearest)(experiment);
    };
}

void addCursorGuide(Figure& figure, const ViewInput& input, std::size_t at) {
    if (input.request.showsCursor() && !input.cursorAtEnd)
        figure.guides.push_back({true, static_cast<double>(at), {ink::muted, Stroke::Solid, 0.5}});
}

} // namespace stepscope
