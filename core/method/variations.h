#pragma once

#include "core/base/parameter.h"
#include "core/method/capabilities.h"

// Changes to a method that keep it linear, so that every analysis covers the result.
namespace stepscope {

/// The key `restart_every` of a run.
const Parameter& restartPeriodParameter();

/// The method that starts anew from its newest point after every `period` iterations. Its rows repeat.
Method restartedEvery(const Method& method, std::size_t period);

/// A method that is defined by its rows, with points before its start. Analyses do not see them.
Method withHistory(const Method& method, History history);

} // namespace stepscope
