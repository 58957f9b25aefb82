#pragma once

#include <atomic>

#include "telemesh/io/folder_lock.h"
#include "telemesh/pipelines/calibrate_take.h"
#include "telemesh/pipelines/operator_pictures.h"
#include "telemesh/pipelines/shoot_task.h"

namespace telemesh {

/// What the operator's page hands out, each with its token.
struct ShootLinks {
  /// To the live room, from the server's root. Empty if there is none.
  std::string viewer;
  std::string node;
};

/// A master's folder, its nodes, and all that an operator can do with them (docs/recording.md). Any
/// thread may call. It must outlive the server whose door admits to it. What is refused is an
/// InputError.
class Shoot {
 public:
  /// With `is_live` the nodes send every frame, and else a few for the operator's page. The
  /// references must outlive this.
  Shoot(const std::filesystem::path& folder, bool is_live, Executor& executor, Progress& progress);

  /// Lets nodes and operators into a server's room.
  CrewDoor door(const std::string& room);

  void set_links(ShootLinks links);
  [[nodiscard]] ShootLinks links() const;

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] bool is_live() const { return is_live_; }
  ShootCameras cameras() { return rig_.resolve(desk_.nodes()); }
  /// Rises when cameras() has other cameras, poses or backgrounds.
  int revision() { return desk_.revision() + rig_.revision(); }
  /// Of cameras that no longer agree with the rest, and of takes that cannot be read.
  [[nodiscard]] std::vector<std::string> warnings() const;

  NodeDesk& desk() { return desk_; }
  [[nodiscard]] const TakeLedger& ledger() const { return ledger_; }
  [[nodiscard]] const ShootTask& task() const { return task_; }
  /// They are drawn for a while after each call.
  const OperatorPictures& pictures();

  /// All connected cameras begin at one instant, a moment from now.
  void start_take(const std::string& name);
  void stop_take();
  void give_up_camera(const std::string& take, const std::string& camera);

  /// These two start a task().
  void capture_stage();
  void calibrate(const CalibrateJob& job);

  /// About `count` groups, `apart_us` or more apart. Fewer if they stop coming.
  std::vector<PackedGroup> collect(std::size_t count, std::int64_t apart_us, std::string_view what,
                                   Progress& progress) const;

 private:
  ShootCameras cameras_for(std::string_view purpose);
  std::vector<PackedGroup> film(std::size_t count, std::int64_t apart_us, std::string_view what,
                                Progress& progress);
  /// By camera.
  std::map<std::string, std::vector<PackedGroup>> film_empty_stage(Progress& progress);
  void order_usual_frames();
  void keep_house(const std::stop_token& stop);
  void keep_checking(const std::stop_token& stop);

  std::filesystem::path folder_;
  bool is_live_;
  Executor* executor_;
  Progress* progress_;
  FolderLock lock_;
  std::vector<std::string> ledger_warnings_;
  TakeLedger ledger_;
  NodeDesk desk_;
  ShootRig rig_;
  OperatorPictures pictures_;
  std::atomic<std::int64_t> pictures_wanted_us_ = 0;
  mutable std::mutex mutex_;
  std::vector<std::string> rig_warnings_;
  ShootLinks links_;
  ShootTask task_;
  std::jthread housekeeping_;
  std::jthread checking_;
};

}  // namespace telemesh
