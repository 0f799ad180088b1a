#include "core/proof/proof_script.h"

#include "core/base/invariant.h"
#include "core/base/text.h"

namespace stepscope::proof {
namespace {

/// A name, and then its numbers.
std::string dataLine(const std::string& name, const Rationals& values) {
    static constexpr std::size_t longestLine = 100;
    std::string text = name;
    for (std::size_t lineStart = 0; const Rational& value : values) {
        const std::string word = value.get_str();
        if (text.size() + word.size() > lineStart + longestLine) {
            text += "\n ";
            lineStart = text.size();
        }
        text += " " + word;
    }
    return text + "\n";
}

std::string filledIn(std::string script, const std::string& data) {
    const std::string_view slot = "DATA = \"\"\"\n";
    const std::size_t place = script.find(slot);
    STEPSCOPE_ASSERT(place != std::string::npos);
    return script.insert(place + slot.size(), data);
}

} // namespace

std::string scriptFile(const std::string& name) {
    static const std::map<std::string, const char*> files{
#include <map>
#include <script_files.inc>
    };
    return files.at(name);
}

std::string scriptOf(const PeriodicProof& proof) {
    Rationals alpha;
    Rationals gamma;
    Rationals implicit;
    for (const TailRow& row : proof.rows) {
        alpha.insert(alpha.end(), row.alpha.begin(), row.alpha.end());
        gamma.insert(gamma.end(), row.gamma.begin(), row.gamma.end());
        implicit.emplace_back(row.implicit);
    }
    return filledIn(scriptFile("periodic"), dataLine("q", {proof.convexity}) + dataLine("rho", {proof.rate}) +
                                                dataLine("period", {rationalCount(proof.rows.size())}) +
                                                dataLine("memory", {rationalCount(memoryOf(proof.rows))}) +
                                                dataLine("alpha", alpha) + dataLine("gamma", gamma) +
                                                dataLine("implicit", implicit) +
                                                dataLine("weights", proof.weights));
}

std::string scriptOf(const PowerProof& proof) {
    const RationalRows& rows = proof.rows;
    return filledIn(scriptFile("power"),
                    dataLine("p", {proof.power}) + dataLine("end", {proof.end}) +
                        dataLine("theta", {rows.variable == RowVariable::Theta ? 1 : 0}) +
                        dataLine("b", rows.momentum.coefficients()) +
                        dataLine("gamma0", rows.older.coefficients()) +
                        dataLine("gamma1", rows.newer.coefficients()) +
                        dataLine("Q", rows.divisor.coefficients()) + dataLine("weights", proof.weights));
}

} // namespace stepscope::proof
