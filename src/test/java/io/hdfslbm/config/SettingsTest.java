package io.hdfslbm.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.LbmException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.NodeList;

class SettingsTest {
  @Test
  void lbmDefaultXmlHasEverySettingWithItsDefaultAndMeaning() throws Exception {
    NodeList properties =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(getClass().getResourceAsStream("/lbm-default.xml"))
            .getElementsByTagName("property");
    List<String> documented =
        IntStream.range(0, properties.getLength())
            .mapToObj(i -> properties.item(i).getTextContent().strip().replaceAll("\\s+", " "))
            .toList();

    assertThat(documented)
        .containsAll(
            Keys.ALL.stream()
                .map(
                    setting ->
                        (setting.key() + " " + setting.defaultValue()).strip()
                            + " "
                            + setting.meaning())
                .toList())
        .hasSameSizeAs(Keys.ALL);
  }

  @ParameterizedTest
  @CsvSource({
    "slot,0s,longer than 0",
    "slot,10,with a unit",
    "window,999999999d,at most",
    "max-moves,-1,whole number from 0",
    "max-moves,99999999999,whole number",
    "max-bytes,lots,a size",
    "degraded-rate,1.5,from 0 to 1",
    "degraded-rate,NaN,from 0 to 1",
    "algorithm,magic,auto or lbm",
    "log-time-zone,Mars/Olympus,Europe/Paris",
    "exclude-path,tmp,start with /",
    "exclude-path,/[ab],Only * and ?",
    "moves-per-source,0,from 1",
    "hours,25-3,22:00-06:00",
    "hours,6-6,22:00-06:00",
    "hours,night,22:00-06:00",
    "dry-run,perhaps,true or false",
    "http-address,9887,127.0.0.1:9887",
    "http-address,h:99999,127.0.0.1:9887"
  })
  void namesTheSettingAndAGoodValue(String name, String value, String advice) {
    assertThatThrownBy(() -> new Settings(Map.of("dfs.lbm." + name, value)))
        .isInstanceOf(LbmException.class)
        .hasMessageContainingAll(value, "--" + name, "dfs.lbm." + name, advice);
  }
}
