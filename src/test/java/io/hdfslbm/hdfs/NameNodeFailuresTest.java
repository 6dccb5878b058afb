package io.hdfslbm.hdfs;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.apache.hadoop.ipc.RemoteException;
import org.junit.jupiter.api.Test;

class NameNodeFailuresTest {
  @Test
  void aRouterIsCalledOne() {
    RemoteException refusal =
        new RemoteException(
            UnsupportedOperationException.class.getName(),
            "Operation \"isUpgradeFinalized\" is not supported");

    assertThat(NameNodeFailures.explain(URI.create("hdfs://fed"), refusal))
        .hasMessageContainingAll("hdfs://fed is a Router", "-fs hdfs://NAMESERVICE");
  }
}
