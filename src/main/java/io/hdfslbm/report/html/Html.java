package io.hdfslbm.report.html;

import com.google.common.html.HtmlEscapers;
import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import io.hdfslbm.io.Printable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Markup under construction. Only literal templates are markup; every argument is escaped. */
final class Html {
  private final StringBuilder out = new StringBuilder();

  @FormatMethod
  Html add(@FormatString String template, Object... arguments) {
    Object[] escaped =
        Arrays.stream(arguments)
            .map(
                argument ->
                    argument instanceof Number
                        ? argument
                        : HtmlEscapers.htmlEscaper().escape(Printable.of(argument.toString())))
            .toArray();
    out.append(String.format(Locale.ROOT, template, escaped)).append('\n');
    return this;
  }

  /** A heading that starts with {@code >} marks a column of figures. */
  void table(List<String> headings, List<List<Object>> rows) {
    add("<div class=\"wide\"><table><tr>");
    headings.forEach(
        heading -> add("<th class=\"%s\">%s</th>", kind(heading), heading.replaceFirst("^>", "")));
    add("</tr>");
    for (List<Object> row : rows) {
      add("<tr>");
      for (int column = 0; column < row.size(); column++) {
        add("<td class=\"%s\">%s</td>", kind(headings.get(column)), row.get(column));
      }
      add("</tr>");
    }
    add("</table></div>");
  }

  /** One of a row of headline figures. */
  void figure(String value, String meaning) {
    add("<div><b>%s</b>%s</div>", value, meaning);
  }

  private static String kind(String heading) {
    return heading.startsWith(">")
        ? "figure"
        : List.of("file", "table", "note").contains(heading) ? "long" : "word";
  }

  @Override
  public String toString() {
    return out.toString();
  }

  void lead(String text) {
    if (!text.isEmpty()) {
      add("<p class=\"lead\">%s</p>", text);
    }
  }
}
