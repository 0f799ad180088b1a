#pragma once

#include "core/method/method.h"
#include "core/solver/oracle.h"

namespace stepscope {

/// Steps any method by asking an oracle. Runs, worst cases, counterexamples and designs all go
/// through it, so that an analysis sees the very iteration that a user's run does. Each iteration is `ask`,
/// or `request` and `receive`, and then `advance`.
class Driver {
public:
    /// Refers to `method` and `oracle`. The setup's prox and calculus are taken from the oracle.
    Driver(const Method& method, Oracle& oracle, IterationSetup setup);

    /// Adds the points at which the objective must be evaluated to `pass`. `Query` explains `measures` and
    /// `alarm`.
    void request(std::vector<Evaluation>& pass, bool measures, double alarm) {
        query_.next = iteration_->pending();
        if (hasOutput_)
            askAboutOutput();
        query_.measures = measures;
        query_.alarm = alarm;
        oracle_->request(query_, pass);
    }
    /// Takes `pass` once the caller has evaluated its points, and decides on a restart. Returns the values to
    /// record, or null if this iteration is not measured.
    const Evaluation* receive(std::span<const Evaluation> pass) {
        oracle_->answer(query_, pass);
        if (query_.judges)
            iteration_->judgeBy(query_.judged);
        const Evaluation accepted = iteration_->accept(query_.next);
        // The trial points of a line search are not iterates, so such a method chooses what is recorded.
        if (searchesLines_)
            query_.measured = accepted;
        return query_.measures ? &query_.measured : nullptr;
    }
    /// `request` and `receive` in one call, for an oracle that evaluates its points itself.
    const Evaluation* ask(bool measures = true);
    void advance() { iteration_->advance(); }

    /// The point that this iteration would measure, and room for its gradient.
    [[nodiscard]] Evaluation shown() { return iteration_->output().value_or(iteration_->pending()); }
    [[nodiscard]] Iteration& iteration() { return *iteration_; }

private:
    void askAboutOutput();

    Oracle* oracle_;
    std::unique_ptr<Iteration> iteration_;
    bool hasOutput_;
    bool searchesLines_;
    std::size_t restartPeriod_;
    Query query_;
};

} // namespace stepscope
