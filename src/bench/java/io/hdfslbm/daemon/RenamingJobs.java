package io.hdfslbm.daemon;

import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** For the soak: jobs that commit, rename and swap files under streams that lie idle meanwhile. */
final class RenamingJobs {
  private final LiveCluster cluster;
  private final String folder;
  private final EcPolicy policy;
  private final long bytes;
  private final List<OpenFile> idle = new ArrayList<>();

  RenamingJobs(LiveCluster cluster, String folder, EcPolicy policy, long bytes) {
    this.cluster = cluster;
    this.folder = folder;
    this.policy = policy;
    this.bytes = bytes;
  }

  /** Returns the files that it leaves, each with the {@link LiveCluster#content} of its path. */
  List<String> begin() throws IOException {
    open("/current", "/previous");
    cluster.rename(folder + "/current", folder + "/previous");
    open("/current", "/current");
    open("/live/part", "/old/part");
    cluster.rename(folder + "/live", folder + "/old");
    open("/live/part", "/live/part");
    open("/inbox/part", "/done/part");
    cluster.rename(folder + "/inbox/part", folder + "/done/part");
    write("/committed/_temporary/0/part", "/committed/part");
    cluster.rename(folder + "/committed/_temporary/0/part", folder + "/committed/part");
    write("/committed/.tmp/flushed", "/committed/flushed");
    cluster.read(folder + "/committed/.tmp/flushed");
    cluster.rename(folder + "/committed/.tmp/flushed", folder + "/committed/flushed");
    return Stream.of(
            "/previous",
            "/current",
            "/old/part",
            "/live/part",
            "/done/part",
            "/committed/part",
            "/committed/flushed")
        .map(name -> folder + name)
        .toList();
  }

  /** Swaps once more, and has every idle stream read its whole file. */
  void end() throws IOException {
    cluster.rename(folder + "/current", folder + "/last");
    write("/current", "/next");
    cluster.rename(folder + "/live", folder + "/older");
    write("/live/part", "/next/part");
    for (OpenFile stream : idle) {
      try (stream) {
        stream.read(0, Math.toIntExact(bytes));
      }
    }
  }

  private void open(String name, String finalName) throws IOException {
    write(name, finalName);
    cluster.embedded().awaitQuiet();
    OpenFile stream =
        new OpenFile(
            cluster.fs(),
            folder + name,
            LiveCluster.content(folder + finalName, bytes),
            idle.size() % 2 == 0);
    // It learns where every group is.
    stream.read(0, Math.toIntExact(bytes));
    idle.add(stream);
  }

  private void write(String name, String finalName) throws IOException {
    cluster.write(folder + name, policy, LiveCluster.content(folder + finalName, bytes));
  }
}
