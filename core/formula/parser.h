#pragma once

#include "core/formula/formula.h"

namespace stepscope {

/// Appends the formula's nodes and names. Use `Formula` instead.
void parseFormula(std::string_view text, std::vector<FormulaNode>& nodes, std::vector<FormulaName>& names);

} // namespace stepscope
