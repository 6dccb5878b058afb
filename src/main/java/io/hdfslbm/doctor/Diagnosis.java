package io.hdfslbm.doctor;

import io.hdfslbm.io.JsonFields;
import io.hdfslbm.report.Report;
import io.hdfslbm.report.Table;
import java.io.PrintWriter;
import java.util.List;

/** All that the doctor found. */
public record Diagnosis(List<Finding> findings, List<FragileGroup> fragileGroups)
    implements Report {
  private static final int TEXT_GROUPS = 20;

  public Diagnosis {
    findings = List.copyOf(findings);
    fragileGroups = List.copyOf(fragileGroups);
  }

  public long problems() {
    return findings.stream().filter(finding -> finding.level() == Finding.Level.PROBLEM).count();
  }

  @Override
  public void printText(PrintWriter out) {
    Table table = new Table("result", "check", "");
    for (Finding finding : findings) {
      table.add(finding.level(), finding.check(), finding.detail());
      if (!finding.fix().isEmpty()) {
        table.add("", "", "Fix: " + finding.fix());
      }
    }
    table.print(out);
    if (!fragileGroups.isEmpty()) {
      Table groups = new Table(">group", "rack", ">blocks there", ">can lose", "file");
      fragileGroups.stream()
          .limit(TEXT_GROUPS)
          .forEach(
              group ->
                  groups.add(
                      group.group(), group.rack(), group.blocks(), group.spare(), group.path()));
      out.println();
      out.println(
          "Groups that would not survive the loss of a rack"
              + (fragileGroups.size() > TEXT_GROUPS ? "; --format json lists all:" : ":"));
      groups.print(out);
    }
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("findings", findings).put("fragileGroups", fragileGroups);
  }
}
