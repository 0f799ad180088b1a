#include "core/data/data_source.h"
#include "core/data/array_choice.h"
#include "core/platform/files.h"

namespace stepscope {

std::string fileStamp(const std::filesystem::path& path) {
    std::error_code ignored;
    return path.string() + "|" + std::to_string(std::filesystem::file_size(path, ignored)) + "|" +
           std::to_string(platform::timeOfChange(path));
}

template <class T>
std::shared_ptr<const T> DataSource::shared(const std::string& key, const Task& task,
                                            const std::function<T()>& make) {
    std::unique_lock lock(mutex_);
    std::erase_if(inUse_, [](const auto& entry) { return entry.second.expired(); });
    auto lazy = std::static_pointer_cast<Lazy<T>>(inUse_[key].lock());
    if (!lazy)
        inUse_[key] = lazy = std::make_shared<Lazy<T>>();
    lock.unlock();
    return {lazy, &lazy->get(task, make)};
}

FilePointer DataSource::file(const std::filesystem::path& path, const Task& task,
                             std::optional<bool> header) {
    return within({.key = "file"}, [&] {
        return shared<DataFile>("file " + (header ? valueText(*header) : "") + fileStamp(path), task,
                                [&] { return readDataFile(path, task, header); });
    });
}

DataFiles DataSource::files(const std::filesystem::path& path, const std::filesystem::path& rightSide,
                            const Settings& choices, const Task& task) {
    DataFiles files{
        file(path, task, choices.has("header") ? std::optional(choices.flag("header")) : std::nullopt)};
    std::error_code ignored;
    const bool namesArray = std::holds_alternative<ArrayFile>(files.main->content) &&
                            arrayNamed(*files.main, choices.text("rhs")) != nullptr;
    if (choices.has("rhs") && !namesArray && std::filesystem::exists(rightSide, ignored))
        files.rightSide = file(rightSide, task);
    return files;
}

std::shared_ptr<const Dataset> DataSource::dataset(const std::filesystem::path& path,
                                                   const std::filesystem::path& rightSide,
                                                   const Settings& choices, TargetKind kind,
                                                   const Task& task) {
    // The file is kept with its selection, so that another target or feature needs no second reading.
    using Selected = std::pair<DataFiles, Dataset>;
    const std::string key = (kind == TargetKind::Binary ? "binary " : "real ") + fileStamp(path) +
                            fileStamp(rightSide) +
                            withoutStrayKeys(dataFileParameters(kind, true), choices).fingerprint();
    const auto selected = shared<Selected>(key, task, [&] {
        const DataFiles sources = files(path, rightSide, choices, task);
        return Selected(sources, selectData(sources, choices, kind, task));
    });
    return {selected, &selected->second};
}

std::shared_ptr<const Dataset> DataSource::generated(const std::string& key, const Task& task,
                                                     const std::function<Dataset()>& generate) {
    return within({.key = "rows"}, [&] { return shared<Dataset>("generated " + key, task, generate); });
}

} // namespace stepscope
