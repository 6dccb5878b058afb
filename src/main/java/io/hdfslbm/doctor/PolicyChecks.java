package io.hdfslbm.doctor;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.hdfs.NameNodeHttp;
import io.hdfslbm.profile.Release;
import io.hdfslbm.state.StateFolder;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/**
 * Asks the NameNode's web server whether it runs our policies, and what it makes of the profile.
 */
record PolicyChecks(NameNodeClient nameNode, Settings settings, Clock clock) {
  private static final String STRIPED = "io.hdfslbm.policy.LbmStripedBlockPlacementPolicy";
  private static final String REPLICATOR = "io.hdfslbm.policy.LbmBlockPlacementPolicy";
  private static final String PUBLISH =
      "Run the daemon, or \"hdfs-lbm run --publish-only\" from cron.";

  List<Finding> run() throws IOException {
    NameNodeHttp http = nameNode.http();
    String replicator;
    String striped;
    JsonNode metrics;
    try {
      replicator = http.setting(DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY);
      striped = http.setting(DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY);
      metrics = http.bean("Hadoop:service=*,name=LbmPlacement*");
    } catch (IOException e) {
      return List.of(
          Finding.warning(
              "policy",
              "The NameNode's web server did not say which policies it runs: "
                  + LbmException.gist(e)
                  + ".",
              "Set dfs.namenode.http-address, or its https twin, as for \"hdfs fsck\". Only an administrator may read /conf and /jmx."));
    }
    String install =
        Units.format(
            "To keep new hot spots from forming, set %s to %s as in docs/placement.md.",
            DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY, REPLICATOR);
    // After a reconfiguration, /conf does not show that one policy has switched the other on.
    if (!striped.equals(STRIPED) && (!replicator.equals(REPLICATOR) || metrics.isMissingNode())) {
      return List.of(
          Finding.warning(
              "policy", "The NameNode places erasure-coded blocks with " + striped + ".", install));
    }
    if (metrics.isMissingNode()) {
      return List.of(
          Finding.warning(
              "policy",
              "The striped policy is set, but the NameNode has no LbmPlacement metrics.",
              "Look in its log for why the policy did not start."));
    }
    return List.of(
        replicator.equals(REPLICATOR)
            ? Finding.ok("policy", "The NameNode runs both placement policies.")
            : Finding.warning(
                "policy",
                "Only the striped policy is on, so the Balancer can still weaken a stripe.",
                install),
        jar(metrics.path("tag.Version").asText()),
        profile(metrics));
  }

  static Finding jar(String version) {
    return version.equals(Release.VERSION)
        ? Finding.ok("policy-jar", "The NameNode has this release's jar, " + version + ".")
        : Finding.warning(
            "policy-jar",
            Units.format(
                "The NameNode's jar is not of this release, hdfs-lbm %s, but gives \"%s\".",
                Release.VERSION, version),
            "Install the same release on the NameNodes, and restart them, standbys first.");
  }

  private Finding profile(JsonNode metrics) throws IOException {
    String state =
        metrics.path("tag.ProfileState").asText().toLowerCase(Locale.ROOT).replace('_', ' ');
    String path = settings.get(Keys.PROFILE_PATH);
    Optional<Duration> age =
        new StateFolder(nameNode.fs())
            .modified(path)
            .map(time -> Duration.between(time, clock.instant()).abs());
    String file =
        age.map(each -> path + " is " + Units.roughly(each) + " old.")
            .orElse("There is no " + path + ".");
    if (state.equals("usable")) {
      return Finding.ok(
          "profile",
          "The NameNode uses a profile that is "
              + Units.roughly(Duration.ofSeconds(metrics.path("ProfileAgeSeconds").asLong()))
              + " old.");
    }
    boolean fresh = age.isPresent() && age.get().compareTo(settings.get(Keys.PROFILE_MAX_AGE)) < 0;
    if (fresh && state.equals("not loaded")) {
      return Finding.ok(
          "profile", file + " The NameNode loads it when it first places an erasure-coded block.");
    }
    return Finding.warning(
        "profile",
        "The NameNode reports its profile as " + state + ". " + file,
        state.equals("newer")
            ? "Put this release's jar on the NameNodes."
            : fresh
                ? "The NameNode looks only while it places erasure-coded blocks. Write such a file and check again; if it stays so, see the NameNode's log."
                : PUBLISH);
  }
}
