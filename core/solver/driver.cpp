#include "core/solver/driver.h"

#include "core/base/invariant.h"
#include "core/method/capabilities.h"
#include "core/solver/stepper.h"

namespace stepscope {

Driver::Driver(const Method& method, Oracle& oracle, IterationSetup setup)
    : oracle_(&oracle), restartPeriod_(restartPeriodOf(method)) {
    setup.prox = oracle.prox();
    setup.calculus = oracle.calculus();
    iteration_ = startIteration(method, setup);
    hasOutput_ = iteration_->output().has_value();
    const auto& run = capabilitiesOf(method).run;
    searchesLines_ = run && run->searchesLines;
    query_.judges = setup.restart != Restart::None;
}

void Driver::askAboutOutput() {
    query_.output = iteration_->output();
    query_.momentum = iteration_->extrapolation();
    query_.seesOutput = iteration_->restartsAtOutput() &&
                        (query_.judges || (restartPeriod_ > 0 && iteration_->n() == restartPeriod_));
}

const Evaluation* Driver::ask(bool measures) {
    std::vector<Evaluation> pass;
    request(pass, measures, infinity);
    STEPSCOPE_ASSERT(pass.empty());
    return receive(pass);
}

} // namespace stepscope
