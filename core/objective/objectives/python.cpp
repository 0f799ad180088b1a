#include "core/data/data_source.h"
#include "core/objective/catalogue.h"
#include "core/python/session.h"

namespace stepscope::objectives {
namespace {

class PythonObjective final : public Objective {
public:
    PythonObjective(std::shared_ptr<python::Session> session, const Task& task)
        : session_(std::move(session)), own_(session_->describe(task)) {}

    [[nodiscard]] std::size_t dimension() const override { return own_.start.size(); }
    [[nodiscard]] Vector defaultStart() const override { return own_.start; }

    [[nodiscard]] Traits traits() const override {
        // A call costs about as much as this many multiplications. Measuring it would make results vary.
        static constexpr double workOfCall = 2e5;
        return {.convex = own_.convexity.has_value(),
                .localSmoothness = true,
                .sharesPasses = true,
                .work = workOfCall + (100 * static_cast<double>(dimension())),
                .description = own_.summary,
                .notices = own_.notices,
                .smoothness = own_.smoothness,
                .minimum = own_.minimum};
    }

    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        Evaluation at{x, gradient};
        session_->evaluate({&at, 1}, Task::unwatched());
        return at.value;
    }

    void evaluateAll(std::span<Evaluation> points, const Task& task) const override {
        session_->evaluate(points, task);
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> x, const Task& task) const override {
        if (!own_.hasHessian)
            return Objective::hessianAt(x, task);
        return [this, &task, point = std::make_shared<const Vector>(x.begin(), x.end())](
                   std::span<const double> in, std::span<double> out) {
            session_->multiplyHessian(point, in, out, task);
        };
    }

    [[nodiscard]] double leastCurvature(std::span<const double> start, const Task& task) const override {
        return own_.convexity ? *own_.convexity : Objective::leastCurvature(start, task);
    }

private:
    std::shared_ptr<python::Session> session_;
    python::Description own_;
};

} // namespace

ObjectiveKind pythonFunction() {
    return {"python",
            "Python function",
            "Your own function in a Python file, written with NumPy, PyTorch or JAX.",
            {{.key = "file",
              .label = "Python file",
              .help = "A file that defines the start x0 and f(x). With NumPy, it must also define grad(x).",
              .kind = ValueKind::Path,
              .required = true}},
            [](const ObjectiveContext& context) {
                return std::make_shared<PythonObjective>(
                    context.data.code().sessionFor(context.file, fileStamp(context.file), context.task),
                    context.task);
            }};
}

} // namespace stepscope::objectives
