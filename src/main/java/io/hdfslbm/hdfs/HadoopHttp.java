package io.hdfslbm.hdfs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.net.URLStreamHandler;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.web.URLConnectionFactory;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authentication.client.AuthenticationException;
import org.jspecify.annotations.Nullable;

/**
 * Fetches pages from Hadoop's web servers as this user, with SPNEGO and TLS where they are on. Any
 * thread may call it. A call ends within about twice the timeout, even if the server dribbles.
 */
public final class HadoopHttp implements AutoCloseable {
  private static final int LONGEST_ANSWER = 16 << 20;

  private static final Executor WATCHDOGS =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("hdfs-lbm-http-%d").build());

  private final URLConnectionFactory factory;
  private final Duration deadline;
  private final UserGroupInformation user = UserGroupInformation.getCurrentUser();

  public HadoopHttp(Configuration conf, Duration timeout) throws IOException {
    deadline = timeout.multipliedBy(2);
    factory =
        URLConnectionFactory.newDefaultURLConnectionFactory(
            (int) timeout.toMillis(), (int) timeout.toMillis(), conf);
  }

  public String get(URI page) throws IOException {
    Call call = new Call();
    CompletableFuture<@Nullable Void> over = new CompletableFuture<>();
    call.cutOffAfter(deadline, over);
    try {
      // SPNEGO finds a keytab's ticket only inside doAs.
      String answer = user.doAs((PrivilegedExceptionAction<String>) () -> fetch(page, call));
      call.checkInTime();
      return answer;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted", e);
    } catch (IOException | RuntimeException e) {
      // A connection that is closed under its reader fails in many ways.
      call.checkInTime();
      throw e;
    } finally {
      over.complete(null);
    }
  }

  private String fetch(URI page, Call call) throws IOException {
    boolean kerberos = UserGroupInformation.isSecurityEnabled();
    try {
      String named =
          kerberos
              ? page.toString()
              : page
                  + (page.getQuery() == null ? "?" : "&")
                  + "user.name="
                  + URLEncoder.encode(user.getShortUserName(), UTF_8);
      HttpURLConnection connection =
          (HttpURLConnection) factory.openConnection(new URL(null, named, call), kerberos);
      connection.setRequestProperty("Accept", "application/json");
      try (InputStream in = connection.getInputStream()) {
        ByteArrayOutputStream answer = new ByteArrayOutputStream();
        byte[] buffer = new byte[8192];
        for (int read = 0; read >= 0 && answer.size() < LONGEST_ANSWER; read = in.read(buffer)) {
          call.checkInTime();
          answer.write(buffer, 0, read);
        }
        return answer.toString(UTF_8);
      } finally {
        connection.disconnect();
      }
    } catch (AuthenticationException | IllegalArgumentException e) {
      throw new IOException(LbmException.gist(e), e);
    }
  }

  @Override
  public void close() {
    factory.destroy();
  }

  /**
   * As its URL's handler, it learns of every connection of a call, also those that SPNEGO opens.
   */
  private final class Call extends URLStreamHandler {
    private final List<HttpURLConnection> connections = new CopyOnWriteArrayList<>();
    private volatile boolean late;

    @Override
    protected URLConnection openConnection(URL url) throws IOException {
      checkInTime();
      HttpURLConnection connection =
          (HttpURLConnection) URI.create(url.toString()).toURL().openConnection();
      connections.add(connection);
      return connection;
    }

    /** Again and again until the call is over, since a redirect opens a new socket. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void cutOffAfter(Duration wait, CompletableFuture<@Nullable Void> over) {
      over.copy()
          .orTimeout(wait.toMillis(), TimeUnit.MILLISECONDS)
          .whenComplete(
              (done, timeout) -> {
                if (timeout != null) {
                  late = true;
                  WATCHDOGS.execute(
                      () -> {
                        connections.forEach(HttpURLConnection::disconnect);
                        cutOffAfter(Duration.ofSeconds(1), over);
                      });
                }
              });
    }

    void checkInTime() throws SocketTimeoutException {
      if (late) {
        throw new SocketTimeoutException("no whole answer within " + Units.duration(deadline));
      }
    }
  }
}
