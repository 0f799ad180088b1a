// Any bytes as an experiment: they are refused with an input error, or survive saving and opening.
#include "core/storage/experiment_file.h"
#include "tests/fuzz/fuzz_input.h"

using namespace stepscope;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    Experiment experiment;
    try {
        experiment = readExperiment(test::fileHolding(bytes, size),
                                    size % 2 == 0 ? Checking::Everything : Checking::Structure)
                         .experiment;
    } catch (const InputError&) {
        return 0;
    }
    const std::string saved = experimentText(experiment, experiment.folder);
    test::require(
        experimentText(parseExperiment(saved, "saved", experiment.folder, Checking::Structure).experiment,
                       experiment.folder) == saved);
    return 0;
}
