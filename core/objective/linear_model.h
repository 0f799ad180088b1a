#pragma once

#include "core/base/lazy.h"
#include "core/data/dataset.h"
#include "core/data/row_pass.h"
#include "core/objective/catalogue.h"
#include "core/objective/margin_loss.h"

namespace stepscope {

/// An objective that sees x only through the margins A·x, so one pass over A serves many points.
class LinearModel : public Objective {
public:
    explicit LinearModel(std::shared_ptr<const Dataset> data) : data_(std::move(data)) {}

    [[nodiscard]] std::size_t dimension() const final { return matrix().shape().columns; }
    double evaluate(std::span<const double> x, std::span<double> gradient) const final;
    void evaluateAll(std::span<Evaluation> points, const Task& task) const override;
    [[nodiscard]] Traits traits() const override;
    [[nodiscard]] Vector defaultStart() const override;

    [[nodiscard]] const DataMatrix& matrix() const { return *data_->matrix; }
    [[nodiscard]] const Vector& targets() const { return data_->targets; }

protected:
    /// See RowLoss and PassFinish.
    virtual void addLoss(std::size_t firstRow, std::span<double> margins, PartialSum& sum) const = 0;
    virtual void finish(const PartialSum& total, Evaluation& evaluation) const = 0;

private:
    std::shared_ptr<const Dataset> data_;
};

/// The mean of a loss over the rows, plus λ‖x‖². A free intercept is the last coordinate, and is left
/// out of that norm.
class RidgeModel : public LinearModel {
public:
    /// `steepest` bounds the loss's second derivative, which takes that value at x = 0.
    RidgeModel(std::shared_ptr<const Dataset> data, double lambda, double steepest,
               bool freeIntercept = false)
        : LinearModel(std::move(data)), lambda_(lambda), steepest_(steepest), freeIntercept_(freeIntercept) {}

    [[nodiscard]] Traits traits() const override;
    /// The mean loss over these rows only, with the whole penalty. `scratch` is resized as needed.
    void evaluateBatch(std::span<const std::size_t> batch, Evaluation& evaluation, Vector& scratch) const;
    [[nodiscard]] LinearMap hessianAt(std::span<const double> x, const Task& task) const final;
    [[nodiscard]] double smoothness(std::span<const double> start, const Task& task) const final;
    [[nodiscard]] double leastCurvature(std::span<const double> start, const Task& task) const override;
    [[nodiscard]] bool smoothnessIsBound(const Task& task) const final;
    /// The penalty's second derivative.
    [[nodiscard]] double ridge() const { return 2 * lambda_; }

protected:
    /// Returns the sum of the losses, and replaces each margin with its loss's derivative.
    virtual double lossOf(std::span<double> margins, const double* ownTargets) const = 0;
    void addLoss(std::size_t firstRow, std::span<double> margins, PartialSum& sum) const final {
        sum.value += lossOf(margins, &targets()[firstRow]);
    }
    /// The loss's second derivative in each row, or null if it is 1 everywhere.
    [[nodiscard]] virtual std::shared_ptr<const Vector> curvatures(std::span<const double> x,
                                                                   const Task& task) const = 0;
    void finish(const PartialSum& total, Evaluation& evaluation) const final;
    [[nodiscard]] double rows() const { return static_cast<double>(matrix().shape().rows); }
    [[nodiscard]] bool freeIntercept() const { return freeIntercept_; }
    /// Whether there is a penalty, and it leaves out the intercept.
    [[nodiscard]] bool partlyPenalised() const { return freeIntercept_ && lambda_ > 0; }

private:
    [[nodiscard]] const SpectrumEnd& topOfHessianAtZero(const Task& task) const;
    void takeMean(double loss, double count, Evaluation& evaluation) const;

    double lambda_;
    double steepest_;
    bool freeIntercept_;
    Lazy<SpectrumEnd> topAtZero_;
};

/// The data of `file`, or else `gaussianData` of the size that the keys give.
std::shared_ptr<const Dataset> fileOrGaussianData(const ObjectiveContext& context);

Parameter ridgeParameter(double fallback);
/// `rows`, `dimension` and `seed`, for when no file is given.
Parameters generatedDataParameters(double rows, double dimension);

} // namespace stepscope
