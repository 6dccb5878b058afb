package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.XOR_2_1;

import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.policy.PlacementTrial.Files;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Something that may happen after a profile, and the most that the hottest node's load may then be
 * with our policy, over that with stock HDFS.
 */
record PlacementCase(
    String name, double atMost, Supplier<Topology> cluster, EcPolicy layout, Story story) {
  interface Story {
    /** Returns the hottest node's load. */
    double run(PlacementTrial trial) throws IOException;
  }

  /** Setting a trial up takes as long as placing this many files. */
  private static final int LEAST_FILES = 50;

  private static final double[] FULL_STRIPES = {1, 1, 1, 1, 1, 1};

  /** On 15 DataNodes in 3 racks, with RS-6-3. */
  static final List<PlacementCase> USUAL =
      List.of(
          usual("30 new files in tomorrow's partition; the old ones go cold", 0.80, newDay(30, 30)),
          usual("the same, read in another way than the profile shows", 0.80, readOtherwise()),
          usual("the same, with no profile at all", 0.78, newDay(0, 30)),
          usual("30 new files beside the 30, all hot", 0.94, beside(30, 30, 0, 0)),
          usual("4 new files beside 4", 0.75, beside(4, 4, 0, 0)),
          usual("a burst of 1,000 files", 0.96, newDay(30, 1000)),
          usual("a profile 12 hours old; 20 files an hour, whose heat halves in two", 0.85, aged()),
          usual(
              "three nodes are hot for another reason, and stay so", 0.88, beside(30, 30, 10, 10)),
          usual("they were hot in the profile, and are no longer", 1.00, beside(30, 30, 10, 0)),
          usual("one node has a quarter of the speed (load over speed; 500 files)", 0.50, slow()),
          usual(
              "blocks of small files on a node with a quarter of the speed", 1.15, storedOnSlow()),
          usual("a node returns after missing 150 files", 0.85, returning(1)),
          usual("blocks stored on the fullest node", 1.08, stored()));

  /** Other clusters, writers and profiles. Each must gain, or at least not lose. */
  static final List<PlacementCase> OTHERS =
      List.of(
          on("RS-3-2", 15, 3, RS_3_2, 30),
          on("RS-10-4 on 24 nodes", 24, 4, Clusters.policy("RS-10-4-1024k"), 48),
          on("XOR-2-1", 15, 3, XOR_2_1, 30),
          on("120 nodes in 6 racks, 240 files", 120, 6, RS_6_3, 240),
          on("1,000 nodes in 50 racks, 1,000 files", 1000, 50, RS_6_3, 1000),
          new PlacementCase(
              "racks of 9, 4 and 3 nodes",
              0.8,
              () -> new Topology(16, i -> i < 9 ? "/big" : i < 13 ? "/middle" : "/small"),
              RS_6_3,
              newDay(30, 30)),
          usual("300 folders written at once, and read one at a time", 0.8, manyFolders()),
          usual("30 folders of one file each, with no profile", 0.8, singleFiles()),
          usual("full stripes, read whole, with no profile", 0.9, wholeStripes()),
          usual("a profile of 1,000 files, which go cold; 30 new ones", 0.8, newDay(1000, 30)),
          usual(
              "a profile in the first release's form; 30 new files",
              0.8,
              inFirstForm(newDay(30, 30))),
          usual("the same; 1,000 new files", 0.96, inFirstForm(newDay(30, 1000))),
          usual("three nodes return after missing 150 files", 0.85, returning(3)),
          usual("blocks rebuilt on one node after another's death", 1.05, rebuilt()));

  /**
   * The mean of our figure over the mean of stock HDFS's. Trials go on until they have placed this
   * many files, so small cases get more of them.
   */
  double ratio(int files, Path profileFile) throws IOException {
    Topology topology = cluster.get();
    topology.seed(1);
    double ours = 0;
    double stock = 0;
    for (int placed = 0; placed < files; ) {
      PlacementTrial trial = new PlacementTrial(topology, layout, true, profileFile);
      ours += story.run(trial);
      stock += story.run(new PlacementTrial(topology, layout, false, profileFile));
      placed += Math.max(LEAST_FILES, trial.placed());
    }
    return ours / stock;
  }

  @Override
  public String toString() {
    return name;
  }

  private static PlacementCase usual(String name, double atMost, Story story) {
    return new PlacementCase(
        name, atMost, () -> new Topology(15, i -> "/r" + i % 3), RS_6_3, story);
  }

  private static PlacementCase on(String name, int nodes, int racks, EcPolicy layout, int files) {
    return new PlacementCase(
        name, 0.85, () -> new Topology(nodes, i -> "/r" + i % racks), layout, newDay(files, files));
  }

  /** Stock HDFS has placed the files that the profile shows. */
  private static Files start(PlacementTrial trial, int files) throws IOException {
    Files old = trial.write("day=1", files);
    trial.showInProfile(old, trial.footerLast());
    trial.install();
    return old;
  }

  private static double hottestOf(PlacementTrial trial, Files files) {
    trial.read(files, trial.footerLast(), 1);
    return trial.hottest();
  }

  private static Story newDay(int oldFiles, int newFiles) {
    return trial -> {
      start(trial, oldFiles);
      return hottestOf(trial, trial.write("day=2", newFiles));
    };
  }

  private static Story inFirstForm(Story story) {
    return trial -> {
      trial.firstRelease = true;
      return story.run(trial);
    };
  }

  private static Story readOtherwise() {
    return trial -> {
      start(trial, 30);
      trial.read(trial.write("day=2", 30), new double[] {0.64, 0.13, 0.13, 0.10}, 1);
      return trial.hottest();
    };
  }

  /** The first three nodes have some other load in the profile, and some later. */
  private static Story beside(int oldFiles, int newFiles, double otherThen, double otherLater) {
    return trial -> {
      for (int node = 0; node < 3; node++) {
        trial.showInProfile(node, otherThen);
        trial.load(node, otherLater);
      }
      trial.read(start(trial, oldFiles), trial.footerLast(), 1);
      return hottestOf(trial, trial.write("day=1", newFiles));
    };
  }

  private static Story aged() {
    return trial -> {
      trial.read(start(trial, 30), trial.footerLast(), Math.pow(0.5, 12 / 2.0));
      for (int hour = 1; hour <= 12; hour++) {
        trial.read(
            trial.write("hour=" + hour, 20), trial.footerLast(), Math.pow(0.5, (12 - hour) / 2.0));
      }
      return trial.hottest();
    };
  }

  private static Story slow() {
    return trial -> {
      trial.speeds[0] = 0.25;
      return newDay(30, 500).run(trial);
    };
  }

  /** Only the 30 files that follow are hot. */
  private static Story returning(int nodes) {
    return trial -> {
      start(trial, 30);
      IntStream.range(0, nodes).forEach(trial.topology::remove);
      trial.write("day=2", 150);
      IntStream.range(0, nodes).forEach(trial.topology::add);
      return hottestOf(trial, trial.write("day=2", 30));
    };
  }

  /** A file of four cells has no blocks 4 and 5. */
  private static Story stored() {
    return trial -> {
      start(trial, 30);
      trial.read(trial.write("day=2", 300), new double[] {1, 1, 1, 1, 0, 0, 1, 1, 1}, 1);
      return trial.hottest();
    };
  }

  private static Story storedOnSlow() {
    return trial -> {
      trial.speeds[0] = 0.25;
      start(trial, 30);
      return (double)
          trial.write("day=2", 500).groups().stream()
              .filter(nodes -> IntStream.of(0, 6, 7, 8).anyMatch(index -> nodes[index] == 0))
              .count();
    };
  }

  private static Story manyFolders() {
    return trial -> {
      start(trial, 30);
      List<List<int[]>> folders = new ArrayList<>();
      IntStream.range(0, 300).forEach(folder -> folders.add(new ArrayList<>()));
      for (int file = 0; file < 300 * 15; file++) {
        folders.get(file % 300).add(trial.place("shop=" + file % 300, file));
      }
      return folders.stream().mapToDouble(groups -> hottestOf(trial, new Files(groups))).sum();
    };
  }

  private static Story singleFiles() {
    return trial -> {
      trial.install();
      return hottestOf(
          trial,
          new Files(IntStream.range(0, 30).mapToObj(i -> trial.place("k=" + i, i)).toList()));
    };
  }

  private static Story wholeStripes() {
    return trial -> {
      trial.install();
      trial.read(trial.write("day=2", 30), FULL_STRIPES, 1);
      return trial.hottest();
    };
  }

  private static Story rebuilt() {
    return trial -> {
      Files cold = trial.write("day=0", 1000);
      start(trial, 30);
      trial.topology.remove(0);
      for (int[] group : cold.groups()) {
        int[] survivors = Arrays.stream(group).filter(node -> node != 0).toArray();
        if (survivors.length < group.length) {
          trial.load(trial.rebuild(survivors), 1);
        }
      }
      trial.topology.add(0);
      return trial.hottest();
    };
  }
}
