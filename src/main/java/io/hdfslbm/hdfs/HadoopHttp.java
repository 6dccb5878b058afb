package io.hdfslbm.hdfs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.LbmException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.web.URLConnectionFactory;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authentication.client.AuthenticationException;

/**
 * Fetches pages from Hadoop's web servers as this user, with SPNEGO and TLS where they are on. Any
 * thread may call it.
 */
public final class HadoopHttp implements AutoCloseable {
  private static final int LONGEST_ANSWER = 16 << 20;

  private final URLConnectionFactory factory;
  private final UserGroupInformation user = UserGroupInformation.getCurrentUser();

  public HadoopHttp(Configuration conf, Duration timeout) throws IOException {
    factory =
        URLConnectionFactory.newDefaultURLConnectionFactory(
            (int) timeout.toMillis(), (int) timeout.toMillis(), conf);
  }

  public String get(URI page) throws IOException {
    try {
      // SPNEGO finds a keytab's ticket only inside doAs.
      return user.doAs((PrivilegedExceptionAction<String>) () -> fetch(page));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted", e);
    }
  }

  private String fetch(URI page) throws IOException {
    boolean kerberos = UserGroupInformation.isSecurityEnabled();
    try {
      URI named =
          kerberos
              ? page
              : URI.create(
                  page
                      + (page.getQuery() == null ? "?" : "&")
                      + "user.name="
                      + URLEncoder.encode(user.getShortUserName(), UTF_8));
      HttpURLConnection connection =
          (HttpURLConnection) factory.openConnection(named.toURL(), kerberos);
      connection.setRequestProperty("Accept", "application/json");
      try (InputStream in = connection.getInputStream()) {
        return new String(in.readNBytes(LONGEST_ANSWER), UTF_8);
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
}
