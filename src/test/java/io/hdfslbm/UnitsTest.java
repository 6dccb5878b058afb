package io.hdfslbm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitsTest {
  @ParameterizedTest
  @CsvSource({
    "0,0",
    "4096,4096",
    "1k,1024",
    "128m,134217728",
    "128 MiB,134217728",
    "1.5GB,1610612736",
    "7e,8070450532247928832"
  })
  void readsSizesAsHadoopDoes(String text, long bytes) {
    assertThat(Units.parseBytes(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-1", "1x", "1,5g", "8e", "99999999999999999999"})
  void refusesWhatIsNoSize(String text) {
    assertThatThrownBy(() -> Units.parseBytes(text)).hasMessageStartingWith("a size");
  }

  @ParameterizedTest
  @CsvSource({"500ms,500ms", "90s,1m 30s", "30min,30m", "2H,2h", "25h,1d 1h", "0,0s"})
  void readsAndShowsDurations(String text, String shown) {
    assertThat(Units.duration(Units.parseDuration(text))).isEqualTo(shown);
  }

  @Test
  void doesNotGuessTheUnitOfADuration() {
    assertThatThrownBy(() -> Units.parseDuration("10")).hasMessageContaining("with a unit");
  }

  @ParameterizedTest
  @CsvSource({"1023,1023 B", "1024,1.0 KiB", "1572864,1.5 MiB", "9223372036854775807,8.0 EiB"})
  void showsSizes(long bytes, String shown) {
    assertThat(Units.bytes(bytes)).isEqualTo(shown);
  }
}
