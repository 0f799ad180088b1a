#pragma once

#include "core/experiment/study.h"
#include "core/io/csv.h"

namespace stepscope {

/// run,iteration,time,f,gap,gradient_norm,restarted
void writeTraces(const Study& study, const TextSink& sink, const Task& task);
/// run,index,x: each run's last point, with the index from 1.
void writeLastPoints(const Study& study, const TextSink& sink);

} // namespace stepscope
