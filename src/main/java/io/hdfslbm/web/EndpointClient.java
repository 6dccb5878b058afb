package io.hdfslbm.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.HadoopHttp;
import io.hdfslbm.hdfs.Kerberos;
import io.hdfslbm.status.DaemonStatus;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import org.apache.hadoop.conf.Configuration;

/** Asks a daemon's {@link Endpoint}. */
public final class EndpointClient {
  private EndpointClient() {}

  /** The address is a URL, a host and a port, or empty for the one in the settings. */
  public static DaemonStatus statusAt(String address, Configuration conf, Settings settings) {
    URI page =
        statusPage(
            address.isEmpty()
                ? settings.get(Keys.HTTP_ADDRESS).map(Object::toString).orElse("")
                : address,
            conf);
    Kerberos.logIn(settings);
    try (HadoopHttp http = new HadoopHttp(conf, settings.get(Keys.NAMENODE_TIMEOUT))) {
      byte[] answer = http.get(page).getBytes(UTF_8);
      return DaemonStatus.read(page.toString(), () -> new ByteArrayInputStream(answer));
    } catch (IOException | LbmException e) {
      throw new LbmException(
              Reason.UNREACHABLE,
              "No daemon gave its status at " + page + ": " + LbmException.gist(e) + ".",
              "Check that it is running. It serves only its own host unless "
                  + Keys.HTTP_ADDRESS
                  + " is set. With Kerberos, run kinit first.")
          .causedBy(e);
    }
  }

  private static URI statusPage(String address, Configuration conf) {
    try {
      URI url =
          new URI(address.contains("://") ? address : Endpoint.scheme(conf) + "://" + address);
      if (url.getHost() == null || !url.getScheme().matches("https?")) {
        throw new URISyntaxException(address, "not the URL of a web server");
      }
      return url.resolve("/status");
    } catch (URISyntaxException e) {
      throw LbmException.badInput(
              "\"" + address + "\" is not the address of a daemon.",
              "Give --daemon a HOST:PORT, or a URL such as http://127.0.0.1:9887/.")
          .causedBy(e);
    }
  }
}
