package io.hdfslbm.hdfs;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.hdfslbm.LbmException;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ClientProtocol;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.ipc.RpcNoSuchMethodException;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NameNodeHealthTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "3.0.3",
        "3.1.4",
        "3.1.1.7.1.9.0-387",
        "3.2.2",
        "3.3.0",
        "3.3.1",
        "2.10.2",
        "Unknown"
      })
  void refusesANameNodeThatMayHaveHdfs16420(String version) {
    assertThatThrownBy(() -> NameNodeHealth.checkVersion(version, ""))
        .isInstanceOf(LbmException.class)
        .hasMessageContainingAll(version, "HDFS-16420");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "3.2.3",
        "3.2.10",
        "3.3.2",
        "3.3.6-amzn-5",
        "3.4.0",
        "3.5.0-SNAPSHOT",
        "3.10.0",
        "4.0.0"
      })
  void acceptsOneWithTheFix(String version) {
    Assertions.assertThatCode(() -> NameNodeHealth.checkVersion(version, ""))
        .doesNotThrowAnyException();
  }

  @Test
  void aNameNodeFromBeforeObserversIsStillAsked() throws IOException {
    ClientProtocol old = mock(ClientProtocol.class);
    doThrow(new RemoteException(RpcNoSuchMethodException.class.getName(), "Unknown method msync"))
        .when(old)
        .msync();
    when(old.setSafeMode(SafeModeAction.SAFEMODE_GET, true)).thenReturn(true);

    assertThatThrownBy(() -> NameNodeHealth.checkNotInSafeMode(old))
        .hasMessageContaining("is in safe mode");
  }

  @Test
  void anAdminCanVouchForOneExactVersion() {
    String vendors = "3.1.1.7.1.9.0-387";

    Assertions.assertThatCode(() -> NameNodeHealth.checkVersion(vendors, vendors))
        .doesNotThrowAnyException();
    for (String other : List.of("3.1.1", "3.1.1.7.1.9.0-388", "3.1.1.*")) {
      assertThatThrownBy(() -> NameNodeHealth.checkVersion(vendors, other))
          .hasMessageContainingAll("--trusted-version", "exactly " + vendors);
    }
  }
}
