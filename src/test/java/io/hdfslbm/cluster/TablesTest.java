package io.hdfslbm.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TablesTest {
  private static final String REGION = "0123456789abcdef0123456789abcdef";

  @ParameterizedTest
  @CsvSource({
    "/w/web.db/clicks/dt=1/hr=2/000000_0, /w/web.db/clicks",
    "/w/clicks/dt=1/delta_1_1/bucket_00000, /w/clicks",
    "/w/clicks/base_0000007/bucket_00000, /w/clicks",
    "/data/env=prod/orders/dt=1/hr=2/f, /data/env=prod/orders",
    "/env=prod/orders/_temporary/0/_temporary/attempt_1/dt=1/f, /env=prod/orders",
    "/w/clicks/000000_0, /w/clicks",
    "/data/lake/orders/data/a1/b2/00000-1-018fc119-cc03.parquet, /data/lake/orders",
    "/data/lake/orders/metadata/v3.metadata.json, /data/lake/orders",
    "/lake/events/_delta_log/00000000000000000007.json, /lake/events",
    "/lake/events/day=1/part-0.parquet, /lake/events",
    "/lake/marked/x7/part-0.parquet, /lake/marked",
    "/lake/marked/x-0_0-1-1_2026.parquet, /lake/marked",
    "/hudi/trips/2026/01/02/x-0_0-1-1_2026.parquet, /hudi/trips",
    "/hudi/trips/asia/.x-0_2026.log.1_0-1-1, /hudi/trips",
    "/hbase/data/default/users/" + REGION + "/cf/f, /hbase/data/default/users",
    "/hbase/archive/data/default/users/" + REGION + "/cf/f, /hbase/data/default/users",
    "/data/t/f0, /data/t",
    "/k=v/f, /",
    "/f, /"
  })
  void aFilesTableFollowsFromItsPath(String file, String table) {
    assertThat(new Tables(Stream.of(file, "/lake/marked/.hoodie/hoodie.properties")).of(file))
        .isEqualTo(table);
  }
}
