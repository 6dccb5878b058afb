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
    "/lake/marked/data/a1/b2/00000-1-018fc119-cc03.parquet, /lake/marked",
    "/ec/data/orders/dt=1/00000-1-018fc119-cc03.parquet, /ec/data/orders",
    "/w/web.db/.snapshot/s1/clicks/f, /w/web.db/clicks",
    "/w/clicks/.snapshot/daily/dt=1/f, /w/clicks",
    "/w/clicks/.hive-staging_hive_2026-01-01_1/-ext-10002/000000_0, /w/clicks",
    "/w/_raw/clicks/f, /w/_raw/clicks",
    "/w/clicks/hourly/2025/12/31/18/f, /w/clicks/hourly",
    "/w/2025/clicks/2025-12-31/f, /w/2025/clicks",
    "/w/sales_2025/f, /w/sales_2025",
    "/w/customer_base_2025/f, /w/customer_base_2025",
    "/w/_raw/clicks_v2/f, /w/_raw/clicks_v2",
    "/w/parts/dt=2/bucket-0/f, /w/parts",
    "/w/parts/manifest/f, /w/parts",
    "/data/lake/orders/metadata/v3.metadata.json, /data/lake/orders",
    "/lake/events/_delta_log/00000000000000000007.json, /lake/events",
    "/lake/events/day=1/part-0.parquet, /lake/events",
    "/lake/marked/x7/part-0.parquet, /lake/marked",
    "/lake/marked/x-0_0-1-1_2026.parquet, /lake/marked",
    "/hudi/trips/2026/01/02/x-0_0-1-1_2026.parquet, /hudi/trips",
    "/lake/marked/asia/.x-0_2026.log.1_0-1-1, /lake/marked",
    "/hbase/data/default/users/" + REGION + "/cf/f, /hbase/data/default/users",
    "/hbase/archive/data/default/users/" + REGION + "/cf/f, /hbase/data/default/users",
    "/data/t/f0, /data/t",
    "/k=v/f, /",
    "/f, /"
  })
  void aFilesTableFollowsFromItsPath(String file, String table) {
    assertThat(
            new Tables(Stream.of(file, "/lake/marked/.hoodie/hoodie.properties", "/w/parts/dt=1/f"))
                .of(file))
        .isEqualTo(table);
  }
}
