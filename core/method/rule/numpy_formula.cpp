#include "core/method/rule/numpy_formula.h"

#include "core/base/unicode.h"

#include <algorithm>
#include <cmath>

namespace stepscope::rules {
namespace {

using NumpyGrip = NumpyPiece::Grip;

/// Python's own words, and the names of the code round a rule.
constexpr std::string_view takenInPython = " False None True and as assert async await break class continue "
                                           "def del elif else except finally for from "
                                           "global if import in is lambda nonlocal not or pass raise return "
                                           "try while with yield int len np itertools "
                                           "grad f prox term hessian x0 iterations method shown solved "
                                           "settle theta thetas silver line_minimum prox_f "
                                           "hessian_at newest step_list ";

NumpyPiece infixPiece(const NumpyPiece& left, const std::string& sign, const NumpyPiece& right,
                      NumpyGrip grip) {
    const auto tighter = static_cast<NumpyGrip>(static_cast<int>(grip) + 1);
    const bool chains = grip == NumpyGrip::Sum || grip == NumpyGrip::Product;
    return {left.asNumber(chains ? grip : tighter) + sign +
                right.asNumber(grip == NumpyGrip::Power ? NumpyGrip::Sign : tighter),
            grip};
}

NumpyPiece numpyCall(Operation operation, const NumpyPiece& left, const NumpyPiece& right) {
    static const std::map<Operation, std::string> names{
        {Operation::Min, "np.minimum"}, {Operation::Max, "np.maximum"},      {Operation::Gradient, "grad"},
        {Operation::Dot, "np.vdot"},    {Operation::Norm, "np.linalg.norm"}, {Operation::Value, "f"}};
    const std::string first = left.asNumber(NumpyGrip::Choice);
    const std::string second = right.asNumber(NumpyGrip::Choice);
    if (operation == Operation::Hessian)
        return {"hessian_at(" + first + ") @ " + right.asNumber(NumpyGrip::Sign), NumpyGrip::Product};
    if (operation == Operation::HessianSolve)
        return {"solved(hessian_at(" + first + "), " + second + ")"};
    const std::string prefix = operation < Operation::If || operation == Operation::Sign ? "np." : "";
    const std::string name =
        names.contains(operation) ? names.at(operation) : prefix + std::string(functionName(operation));
    return {name + "(" + first + (operandCount(operation) == 2 ? ", " + second : "") + ")"};
}

NumpyPiece numpyOperation(Operation operation, const NumpyPiece& left, const NumpyPiece& right,
                          const NumpyPiece& condition) {
    static const std::map<Operation, std::pair<const char*, NumpyGrip>> signs{
        {Operation::Add, {" + ", NumpyGrip::Sum}},
        {Operation::Subtract, {" - ", NumpyGrip::Sum}},
        {Operation::Multiply, {"*", NumpyGrip::Product}},
        {Operation::Divide, {"/", NumpyGrip::Product}},
        {Operation::Mod, {" % ", NumpyGrip::Product}},
        {Operation::Power, {"**", NumpyGrip::Power}},
        {Operation::Less, {" < ", NumpyGrip::Comparison}},
        {Operation::AtMost, {" <= ", NumpyGrip::Comparison}},
        {Operation::Greater, {" > ", NumpyGrip::Comparison}},
        {Operation::AtLeast, {" >= ", NumpyGrip::Comparison}},
        {Operation::Equal, {" == ", NumpyGrip::Comparison}},
        {Operation::Unequal, {" != ", NumpyGrip::Comparison}}};
    if (const auto found = signs.find(operation); found != signs.end())
        return infixPiece(left, found->second.first, right, found->second.second);
    if (operation == Operation::Negate)
        return {"-" + left.asNumber(NumpyGrip::Sign), NumpyGrip::Sign};
    if (operation != Operation::If)
        return numpyCall(operation, left, right);
    const auto branch = [&](const NumpyPiece& piece) {
        const std::string code = piece.asNumber(NumpyGrip::Sum);
        return piece.isVector || !(left.isVector || right.isVector) ? code : "np.full_like(x, " + code + ")";
    };
    if (condition.isVector)
        return {"np.where(" + condition.code + ", " + left.code + ", " + right.code + ")"};
    return {branch(left) + " if " + condition.within(NumpyGrip::Comparison) + " else " + branch(right),
            NumpyGrip::Choice};
}

} // namespace

std::string NumpyPrinter::nameFor(const std::string& name) {
    std::string safe;
    for (const char32_t code : codePointsOf(name)) {
        const bool plain = code < 0x7F && (std::isalnum(static_cast<int>(code)) != 0 || code == U'_');
        const bool greek = (code >= U'α' && code <= U'ω') || (code >= U'Α' && code <= U'Ω' && code != 0x3A2);
        safe += plain || greek ? utf8Of(code) : "_" + std::to_string(static_cast<unsigned>(code));
    }
    // A name that ends in an underscore gets one more too, so that no two names become the same.
    const bool taken = takenInPython.find(" " + safe + " ") != std::string_view::npos ||
                       safe.ends_with('_') || safe.starts_with("point") || safe.starts_with("slope");
    return taken ? safe + "_" : safe;
}

std::size_t NumpyPrinter::identityOf(const std::string& key) {
    return known_.emplace(key, known_.size()).first->second;
}

NumpyPiece NumpyPrinter::variable(const std::string& name) {
    return {name == "e" && !defined_.contains(name) ? "np.e" : nameFor(name), NumpyGrip::Atom,
            vectors_.contains(name),
            identities_.contains(name) ? identities_.at(name) : identityOf("name " + name)};
}

NumpyPiece NumpyPrinter::print(const Formula& formula, const CallHook& hook,
                               const std::map<std::string, std::string>& constants) {
    return fold<NumpyPiece>(formula, [&](const FormulaNode& node, const NumpyPiece& left,
                                         const NumpyPiece& right, const NumpyPiece& condition) {
        const Operation operation = node.operation;
        NumpyPiece piece;
        if (operation == Operation::Variable && !constants.contains(formula.nameOf(node)))
            return variable(formula.nameOf(node));
        if (operation == Operation::Lookup) {
            const std::string list = nameFor(formula.nameOf(node));
            const std::string index =
                left.code == "n" ? "n" : "int(np.floor(" + left.asNumber(NumpyGrip::Sum) + " + 1e-9))";
            // Only a schedule without a formula reads a list that the rule does not have.
            piece.code = defined_.contains(formula.nameOf(node))
                             ? list + "[" + index + " % len(" + list + ")]"
                             : "silver(" + left.code + ")";
        } else if (operandCount(operation) == 0) {
            piece.code = operation == Operation::Variable ? constants.at(formula.nameOf(node))
                         : operation == Operation::Pi     ? "np.pi"
                                                          : numpyNumber(node.number);
            piece.grip = piece.code.starts_with('-') ? NumpyGrip::Sign : NumpyGrip::Atom;
        } else {
            piece = numpyOperation(operation, left, right, condition);
            const bool givesNumber = operation == Operation::Dot || operation == Operation::Norm ||
                                     operation == Operation::Value || operation == Operation::LineMinimum;
            piece.isVector = !givesNumber && (left.isVector || right.isVector || condition.isVector);
        }
        piece.identity =
            identityOf(joined({operandCount(operation) == 0     ? piece.code
                               : operation == Operation::Lookup ? formula.nameOf(node)
                                                                : "",
                               std::to_string(static_cast<int>(operation)), std::to_string(left.identity),
                               std::to_string(right.identity), std::to_string(condition.identity)},
                              " "));
        const bool isCall = operation == Operation::Gradient || operation == Operation::Value ||
                            operation == Operation::Prox || operation == Operation::ProxF;
        return hook && isCall ? hook(operation, piece, left) : piece;
    });
}

std::string NumpyPrinter::assign(const std::string& name, const NumpyPiece& value) {
    identities_[name] = value.identity;
    const std::string code = value.asNumber(NumpyGrip::Choice);
    return nameFor(name) + " = " +
           (!vectors_.contains(name) || value.isVector ? code
            : code == "0"                              ? "np.zeros_like(x)"
                                                       : "np.full_like(x, " + code + ")");
}

std::string numpyNumber(double value) {
    return std::isfinite(value) ? exactText(value)
           : std::isnan(value)  ? "np.nan"
           : value > 0          ? "np.inf"
                                : "-np.inf";
}

std::string asPythonComment(const std::string& text) {
    std::string comment = "# ";
    for (const char32_t code : codePointsOf(text))
        comment += code == U'\n' ? "\n# " : code < U' ' || code == 0x7F ? " " : utf8Of(code);
    return comment + "\n";
}

} // namespace stepscope::rules
