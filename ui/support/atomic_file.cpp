#include "ui/support/atomic_file.h"

#include "core/platform/output_file.h"

namespace stepscope::ui {

namespace fs = std::filesystem;
using platform::OutputFile;

fs::path requireWritable(const fs::path& path) {
    return OutputFile(path).replacedFile();
}

void writeAtomically(const fs::path& path, std::string_view bytes) {
    streamAtomically(path, [bytes](const TextSink& sink) { sink(bytes); });
}

void streamAtomically(const fs::path& path, const std::function<void(const TextSink&)>& produce) {
    OutputFile file(path);
    produce([&file](std::string_view bytes) { file.write(bytes); });
    file.commit();
}

} // namespace stepscope::ui
