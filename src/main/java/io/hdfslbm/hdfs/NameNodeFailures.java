package io.hdfslbm.hdfs;

import com.google.common.base.Throwables;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import java.io.EOFException;
import java.net.SocketException;
import java.net.URI;
import java.net.UnknownHostException;
import org.apache.hadoop.hdfs.protocol.DSQuotaExceededException;
import org.apache.hadoop.hdfs.protocol.NSQuotaExceededException;
import org.apache.hadoop.hdfs.protocol.QuotaByStorageTypeExceededException;
import org.apache.hadoop.hdfs.protocol.QuotaExceededException;
import org.apache.hadoop.hdfs.server.namenode.SafeModeException;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.ipc.RetriableException;
import org.apache.hadoop.ipc.StandbyException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.authorize.AuthorizationException;

/** Sorts Hadoop's exceptions into what the admin can do about them. */
public final class NameNodeFailures {
  private NameNodeFailures() {}

  static LbmException explain(URI uri, Throwable failure) {
    return describe(uri, failure).causedBy(failure);
  }

  private static LbmException describe(URI uri, Throwable failure) {
    String gist = LbmException.gist(failure);
    if (is(failure, AccessControlException.class) || is(failure, AuthorizationException.class)) {
      return new LbmException(
          Reason.NOT_PERMITTED,
          "The NameNode at " + uri + " refused us: " + gist.replaceFirst(".*Exception: ", "") + ".",
          "Run hdfs-lbm as the HDFS superuser, as you would the Balancer. With Kerberos, run kinit first, or set --keytab and --principal.");
    }
    if (is(failure, UnsupportedOperationException.class) && gist.contains("is not supported")) {
      return LbmException.badInput(
          "The file system " + uri + " is a Router, and not a NameNode.",
          "Name one nameservice behind it, as in -fs hdfs://NAMESERVICE. Each has its own audit log, and needs its own hdfs-lbm.");
    }
    if (is(failure, SafeModeException.class)) {
      return NameNodeHealth.safeMode();
    }
    if (is(failure, QuotaExceededException.class)
        || is(failure, NSQuotaExceededException.class)
        || is(failure, DSQuotaExceededException.class)
        || is(failure, QuotaByStorageTypeExceededException.class)) {
      return new LbmException(
          Reason.JOURNAL_UNUSABLE,
          "A quota keeps hdfs-lbm from writing its state: "
              + LbmException.gist(Throwables.getRootCause(failure))
              + ".",
          "Raise it with \"hdfs dfsadmin -setQuota\" or \"-setSpaceQuota\". While a file is written, it counts as a whole block for each replica.");
    }
    if (is(failure, StandbyException.class)) {
      return new LbmException(
          Reason.UNREACHABLE,
          "The NameNode at " + uri + " is not active.",
          "Give -fs the nameservice, and check it with \"hdfs haadmin -getAllServiceState\".");
    }
    if (failure instanceof RemoteException && !is(failure, RetriableException.class)) {
      return new LbmException(
          Reason.UNEXPECTED,
          "The NameNode at " + uri + " failed a call: " + gist + ".",
          "See the NameNode's log, or run again with --verbose.");
    }
    // Hadoop wraps a socket's plain words in a sentence about both hosts.
    Throwable root = Throwables.getRootCause(failure);
    String cause =
        root instanceof EOFException
            ? "it closed the connection"
            : root instanceof SocketException || root instanceof UnknownHostException
                ? LbmException.gist(root)
                : gist;
    return new LbmException(
        Reason.UNREACHABLE,
        "Cannot reach the NameNode at " + uri + ": " + cause + ".",
        "Check that it is running, and that -fs or HADOOP_CONF_DIR gives its RPC address."
            + (root instanceof UnknownHostException
                ? " If that is the name of a mount table, name one nameservice behind it."
                : ""));
  }

  /** Whether the failure is of this type, whether thrown here or in the NameNode. */
  public static boolean is(Throwable failure, Class<? extends Exception> type) {
    return Throwables.getCausalChain(failure).stream()
        .anyMatch(
            cause ->
                type.isInstance(cause)
                    || (cause instanceof RemoteException remote
                        && type.getName().equals(remote.getClassName())));
  }
}
