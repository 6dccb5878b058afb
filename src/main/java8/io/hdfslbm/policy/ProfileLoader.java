package io.hdfslbm.policy;

import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.profile.ProfileKeys;
import io.hdfslbm.profile.UnusableProfileException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.security.PrivilegedExceptionAction;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.security.UserGroupInformation;

/** Looks at the profile file, as a client of the NameNode that it runs in. It may block. */
final class ProfileLoader implements UnaryOperator<ProfileState> {
  private static final int TIMEOUT_MILLIS = 10_000;

  private final Configuration conf;

  ProfileLoader(Configuration conf) {
    this.conf = conf;
  }

  /** Returns the last state itself if the file has not changed since. */
  @Override
  public ProfileState apply(ProfileState last) {
    try {
      // A new thread inherits the identity of the client whose write started it.
      return UserGroupInformation.getLoginUser()
          .doAs((PrivilegedExceptionAction<ProfileState>) () -> load(last));
    } catch (FileNotFoundException e) {
      return ProfileState.without(Kind.MISSING, "it does not exist; \"hdfs-lbm run\" publishes it");
    } catch (IOException | InterruptedException | RuntimeException e) {
      // The profile in hand is no worse for a passing fault, and still ages out.
      return last.kind == Kind.USABLE
          ? last
          : ProfileState.without(Kind.UNREADABLE, e.toString().replaceFirst("(?s)\\R.*", ""));
    }
  }

  @Override
  public String toString() {
    return conf.getTrimmed(ProfileKeys.PREFIX + ProfileKeys.PATH, ProfileKeys.PATH_DEFAULT);
  }

  private ProfileState load(ProfileState last) throws IOException {
    Path path = new Path(toString());
    // An instance of our own, closed at once, so that nothing is left when the policy is replaced.
    try (FileSystem fs = FileSystem.newInstance(path.toUri(), impatientClient())) {
      FileStatus file = fs.getFileStatus(path);
      long modified = file.getModificationTime();
      if (modified == last.modifiedMillis) {
        return last;
      }
      try {
        LoadProfile profile = ProfileFile.read(file.getLen(), () -> fs.open(path));
        return new ProfileState(
            Kind.USABLE,
            profile.nodes().size() + " nodes, " + profile.folders().size() + " folders",
            last.forecast == null ? new Forecast(profile) : last.forecast.updatedTo(profile),
            modified);
      } catch (UnusableProfileException e) {
        return new ProfileState(
            Kind.valueOf(e.kind().name()), String.valueOf(e.getMessage()), null, modified);
      }
    }
  }

  /** Copied at each load: the NameNode writes its own address into the original as it starts. */
  private Configuration impatientClient() {
    Configuration client = new Configuration(conf);
    client.setInt("ipc.client.rpc-timeout.ms", TIMEOUT_MILLIS);
    client.setInt(HdfsClientConfigKeys.DFS_CLIENT_SOCKET_TIMEOUT_KEY, TIMEOUT_MILLIS);
    client.setInt(HdfsClientConfigKeys.Failover.MAX_ATTEMPTS_KEY, 4);
    client.setInt(HdfsClientConfigKeys.DFS_CLIENT_MAX_BLOCK_ACQUIRE_FAILURES_KEY, 0);
    client.setBoolean(HdfsClientConfigKeys.Retry.POLICY_ENABLED_KEY, false);
    // A socket cache and short-circuit reads each keep threads for the life of the process.
    client.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "hdfs-lbm-profile");
    client.setInt(HdfsClientConfigKeys.DFS_CLIENT_SOCKET_CACHE_CAPACITY_KEY, 0);
    client.setBoolean(HdfsClientConfigKeys.Read.ShortCircuit.KEY, false);
    return client;
  }
}
