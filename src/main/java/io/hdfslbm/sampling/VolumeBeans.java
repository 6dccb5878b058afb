package io.hdfslbm.sampling;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.counters.Sample;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the disks' timings from a DataNode's beans, which know a disk only by its folder. */
final class VolumeBeans {
  static final String QUERY = "/jmx?qry=Hadoop:service=DataNode,name=DataNodeVolume-*";

  private VolumeBeans() {}

  /** Empty if the node does not time its file I/O. */
  static List<Sample.Disk> read(JsonNode page, List<Volume> volumes) {
    Map<String, JsonNode> byFolder = new HashMap<>();
    page.path("beans")
        .forEach(
            bean ->
                byFolder.put(
                    bean.path("name").asText().replaceFirst(".*?name=DataNodeVolume-", ""), bean));
    List<Sample.Disk> disks = new ArrayList<>();
    long timed = 0;
    for (Volume volume : volumes) {
      JsonNode bean = volume.path() == null ? null : byFolder.get(volume.path().replace(':', '-'));
      if (bean != null) {
        // Without zero-copy, as with encrypted transfer, a packet is a plain read.
        String kind =
            bean.path("TransferIoRateNumOps").asLong() > 0 ? "TransferIoRate" : "ReadIoRate";
        double millis = bean.path(kind + "AvgTime").asDouble();
        timed +=
            bean.path("TotalDataFileIos").asLong() + bean.path("TotalMetadataOperations").asLong();
        disks.add(
            new Sample.Disk(
                volume.id(),
                volume.type(),
                Math.max(0, bean.path("TotalMetadataOperations").asLong()),
                Math.max(0, bean.path(kind + "NumOps").asLong()),
                Double.isFinite(millis) ? Math.max(0, millis) : 0,
                0));
      }
    }
    return timed > 0 ? disks : List.of();
  }
}
