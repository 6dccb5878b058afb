package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Closer;
import io.hdfslbm.hdfs.DataNodeCalls;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.PauseSwitch;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Readers;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class PauseIT {
  @Test
  @SuppressWarnings("try")
  void noMoveStartsAfterAPauseThatCameWhileAHolderWasBeingAsked(@TempDir Path folder)
      throws Exception {
    LiveCluster cluster = LiveCluster.shared(9);
    cluster.write("/f", XOR_2_1, 50_000);
    cluster.embedded().awaitQuiet();
    PlannedMove move = cluster.move("/f", 0, true);
    Path plan = LiveCluster.savePlan(folder.resolve("plan"), null, move);
    DatanodeDescriptor parity = cluster.descriptor(cluster.holder("/f", 2));
    int port = parity.getIpcPort();
    try (DeafPort deaf = new DeafPort();
        Readers readers = new Readers(cluster.fs(), List.of("/f"), 50_000)) {
      // As behind a firewall that drops its calls.
      FieldUtils.writeField(parity, "ipcPort", deaf.number(), true);
      CompletableFuture<Cli> applying =
          CompletableFuture.supplyAsync(
              () -> cluster.run("apply", plan, "--datanode-metrics", "off"));
      Await.until("the holders are being asked", () -> applying.isDone() || isAskingADataNode());

      new PauseSwitch(cluster.fs()).begin("now");

      assertThat(applying.get().out()).contains("0 of 1 move done", "paused");
    } finally {
      FieldUtils.writeField(parity, "ipcPort", port, true);
    }
    assertThat(cluster.holder("/f", 0)).isEqualTo(move.from());
  }

  private static boolean isAskingADataNode() {
    return Thread.getAllStackTraces().values().stream()
        .flatMap(Arrays::stream)
        .anyMatch(frame -> frame.getClassName().equals(DataNodeCalls.class.getName()));
  }

  /** A port whose queue is full, so that the kernel drops further attempts to connect. */
  private static final class DeafPort implements Closeable {
    private final Closer all = Closer.create();
    private final ServerSocket server =
        all.register(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));

    DeafPort() throws IOException {
      for (int i = 0; i < 4; i++) {
        SocketChannel filler = all.register(SocketChannel.open());
        filler.configureBlocking(false);
        filler.connect(server.getLocalSocketAddress());
      }
    }

    int number() {
      return server.getLocalPort();
    }

    @Override
    public void close() throws IOException {
      all.close();
    }
  }
}
