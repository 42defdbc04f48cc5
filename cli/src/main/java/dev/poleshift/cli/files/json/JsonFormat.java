package dev.poleshift.cli.files.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.NumberText;
import dev.poleshift.cli.files.data.RowCollector;
import dev.poleshift.cli.files.data.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.complex.Complex;

/**
 * JSON: an object of named matrices. A matrix is a number, a list, a list of rows, or an object
 * with the parts {@code re} and {@code im}.
 */
public final class JsonFormat {
  /** Jackson's own limits are higher than those in {@link Limits}, whose messages are clearer. */
  public static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .build();

  private JsonFormat() {}

  public static Map<String, Value> read(String text) {
    try (JsonParser json = FACTORY.createParser(text)) {
      json.nextToken();
      Value value = value(json, 0);
      if (json.nextToken() != null) {
        throw new FileException(
            location(json) + ": there is text after the end of the JSON value; remove it");
      }
      return value instanceof Value.Struct struct
          ? struct.fields().get()
          : Map.of(Value.UNNAMED, value);
    } catch (JsonProcessingException e) {
      String where =
          e.getLocation() == null
              ? ""
              : "line "
                  + e.getLocation().getLineNr()
                  + ", column "
                  + e.getLocation().getColumnNr()
                  + ": ";
      throw new FileException(
          where
              + "the file is not valid JSON ("
              + e.getOriginalMessage().replaceAll(" \\(start marker.*|\\p{C}", "")
              + "); correct the syntax",
          e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Value value(JsonParser json, int depth) throws IOException {
    JsonToken token = json.currentToken();
    if (token == JsonToken.START_OBJECT) {
      return object(json, Limits.nextDepth(depth));
    }
    if (token == JsonToken.START_ARRAY) {
      return list(json, Limits.nextDepth(depth));
    }
    if (token == JsonToken.VALUE_TRUE || token == JsonToken.VALUE_FALSE) {
      return DenseArray.of(json.getBooleanValue() ? 1 : 0);
    }
    // MATLAB's jsonencode writes NaN as null. A variable that is null selects the default.
    if (token == null || token == JsonToken.VALUE_NULL) {
      return depth <= 1 ? DenseArray.EMPTY : DenseArray.of(Double.NaN);
    }
    Complex number = NumberText.parse(json.getText());
    return number == null
        ? new Value.Unusable(NumberText.quoted(json.getText()) + " at " + location(json))
        : DenseArray.column(List.of(number));
  }

  private static Value object(JsonParser json, int depth) throws IOException {
    Map<String, Value> fields = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      fields.put(name, value(json, depth));
    }
    if (fields.size() == 2
        && fields.get("re") instanceof DenseArray re
        && fields.get("im") instanceof DenseArray im) {
      return re.shape().equals(im.shape()) && re.im == null && im.im == null
          ? new DenseArray(re.rows, re.cols, re.re, im.re)
          : new Value.Unusable(
              "a complex matrix whose re and im are not real matrices of the same size, before "
                  + location(json));
    }
    if (fields.size() == 1
        && fields.get("emptyColumns") instanceof DenseArray count
        && count.re.length == 1) {
      return new DenseArray(
          0, NumberText.count(Double.toString(count.re[0]), location(json)), new double[0], null);
    }
    return new Value.Struct(() -> fields);
  }

  /** A list that is not a matrix causes an error only if a command needs it. */
  private static Value list(JsonParser json, int depth) throws IOException {
    RowCollector numbers = new RowCollector();
    Value unusable = null;
    int rows = 0;
    int width = 1;
    boolean nested = false;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      boolean isRow = json.currentToken() == JsonToken.START_ARRAY;
      Value item = value(json, depth);
      if (item instanceof DenseArray row
          && row.rows <= 1
          && (rows == 0 || (row.cols == width && isRow == nested))) {
        row.toList().forEach(numbers::add);
        width = row.re.length;
        nested = isRow;
      } else if (unusable == null) {
        unusable =
            item instanceof Value.Unusable
                ? item
                : new Value.Unusable(
                    "a list whose entry "
                        + (rows + 1)
                        + ", before "
                        + location(json)
                        + ", is not a row of the same length as the first");
      }
      rows++;
    }
    return unusable != null
        ? unusable
        : rows == 0
            ? DenseArray.EMPTY
            : nested ? numbers.byRows(rows, width) : numbers.byRows(1, (int) numbers.count());
  }

  private static String location(JsonParser json) {
    return "line "
        + json.currentLocation().getLineNr()
        + ", column "
        + json.currentLocation().getColumnNr();
  }

  public static void write(Map<String, DenseArray> variables, OutputStream out) throws IOException {
    try (JsonGenerator json = FACTORY.createGenerator(out).useDefaultPrettyPrinter()) {
      json.writeStartObject();
      for (Map.Entry<String, DenseArray> variable : variables.entrySet()) {
        DenseArray numbers = variable.getValue();
        json.writeFieldName(variable.getKey());
        if (numbers.rows == 0 && numbers.cols > 0) {
          json.writeStartObject();
          json.writeNumberField("emptyColumns", numbers.cols);
          json.writeEndObject();
        } else if (numbers.im == null) {
          part(json, numbers, numbers.re);
        } else {
          json.writeStartObject();
          json.writeFieldName("re");
          part(json, numbers, numbers.re);
          json.writeFieldName("im");
          part(json, numbers, numbers.im);
          json.writeEndObject();
        }
      }
      json.writeEndObject();
      json.writeRaw('\n');
    }
  }

  private static void part(JsonGenerator json, DenseArray shape, double[] values)
      throws IOException {
    if (values.length == 1) {
      number(json, values[0]);
      return;
    }
    json.writeStartArray();
    for (int i = 0; i < shape.rows; i++) {
      json.writeStartArray();
      for (int j = 0; j < shape.cols; j++) {
        number(json, values[i + j * shape.rows]);
      }
      json.writeEndArray();
    }
    json.writeEndArray();
  }

  private static void number(JsonGenerator json, double value) throws IOException {
    if (Double.isFinite(value)) {
      json.writeNumber(value);
    } else {
      json.writeString(NumberText.exact(value));
    }
  }
}
