package io.hdfslbm.hdfs;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import java.io.IOException;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.RollingUpgradeAction;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.hdfs.protocol.RollingUpgradeInfo;
import org.apache.hadoop.hdfs.server.protocol.BalancerProtocols;
import org.apache.hadoop.ipc.RpcNoSuchMethodException;

/** The states of a cluster in which no block may move. Each check throws {@link LbmException}. */
final class NameNodeHealth {
  private static final Pattern VERSION = Pattern.compile("(\\d{1,4})\\.(\\d{1,4})\\.(\\d{1,4})");

  private NameNodeHealth() {}

  static void checkNameNode(BalancerProtocols nameNode, String trustedVersion) throws IOException {
    // First, so that the proxy is on the active for the calls that any NameNode would answer.
    checkNotInSafeMode(nameNode);
    checkVersion(nameNode.versionRequest().getSoftwareVersion(), trustedVersion);
    RollingUpgradeInfo rolling = nameNode.rollingUpgrade(RollingUpgradeAction.QUERY);
    if (rolling != null && !rolling.isFinalized()) {
      throw upgrading("hdfs dfsadmin -rollingUpgrade finalize");
    }
    if (!nameNode.isUpgradeFinalized()) {
      throw upgrading("hdfs dfsadmin -finalizeUpgrade");
    }
  }

  static void checkNotInSafeMode(ClientProtocol nameNode) throws IOException {
    turnToActive(nameNode);
    if (nameNode.setSafeMode(SafeModeAction.SAFEMODE_GET, true)) {
      throw safeMode();
    }
  }

  /**
   * A proxy stays with the NameNode that last answered it, and an Observer answers for itself about
   * safe mode and the DataNodes. Only the active answers msync.
   */
  static void turnToActive(ClientProtocol nameNode) throws IOException {
    try {
      nameNode.msync();
    } catch (IOException e) {
      // A NameNode that lacks the call is older than Observers.
      if (!NameNodeFailures.is(e, RpcNoSuchMethodException.class)) {
        throw e;
      }
    }
  }

  static void checkVersion(String version, String trusted) {
    if (!hasExcessCleanUpFix(version) && (trusted.isEmpty() || !trusted.equals(version))) {
      throw new LbmException(
          Reason.UNSAFE_VERSION,
          "The NameNode runs Hadoop "
              + version
              + ", which can delete the only copy of a block after a move (HDFS-16420).",
          "Upgrade it. If this is a vendor's build that has the fix, set "
              + Keys.TRUSTED_VERSION
              + " to exactly "
              + version
              + "; docs/install.md says how to check. Until then, top, snapshot and plan are safe to use.");
    }
  }

  private static boolean hasExcessCleanUpFix(String version) {
    Matcher parts = VERSION.matcher(version);
    if (!parts.lookingAt()) {
      return false;
    }
    int[] release =
        IntStream.rangeClosed(1, 3).map(part -> Integer.parseInt(parts.group(part))).toArray();
    int[] fixed = release[1] == 2 ? new int[] {3, 2, 3} : new int[] {3, 3, 2};
    return Arrays.compare(release, fixed) >= 0;
  }

  static LbmException safeMode() {
    return new LbmException(
        Reason.SAFE_MODE,
        "The NameNode is in safe mode.",
        "Run again when \"hdfs dfsadmin -safemode get\" says OFF.");
  }

  private static LbmException upgrading(String command) {
    return new LbmException(
        Reason.UPGRADE,
        "An upgrade is not finalized, and until it is, DataNodes keep the old copy of every moved block.",
        "Run again after \"" + command + "\".");
  }
}
