package io.hdfslbm.journal;

import io.hdfslbm.io.JsonObject;
import org.jspecify.annotations.Nullable;

/**
 * How long the reads that followed a round waited at the disks that gave up its blocks. Whatever
 * the blocks added to the waiting at their targets counts too.
 *
 * @param withoutMillis had the blocks stayed
 */
public record Waited(double withoutMillis, double withMillis) {
  static @Nullable Waited readFrom(JsonObject json) {
    return json.has("waited")
        ? new Waited(
            json.object("waited").number("withoutMillis"),
            json.object("waited").number("withMillis"))
        : null;
  }
}
