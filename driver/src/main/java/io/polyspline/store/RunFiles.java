package io.polyspline.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.polyspline.files.Location;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The records in {@code runs/}: per run, {@code ID.yaml} with the resolved sweep and {@code ID.json} with the rest. */
final class RunFiles {
    private static final DateTimeFormatter ID_TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd-HHmmss-SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

    private RunFiles() {}

    static StoredRun start(RunRecord record) {
        Instant now = Instant.ofEpochMilli(System.currentTimeMillis());
        String id = ID_TIME.format(now) + "-" + UUID.randomUUID().toString().substring(0, 8);
        return new StoredRun(id, record, now, null, null);
    }

    static void writeSweep(Layout layout, StoredRun run) {
        layout.write(sweepFile(layout, run.id()), run.record().resolvedSweep().getBytes(UTF_8));
    }

    static void writeRecord(Layout layout, StoredRun run) {
        RunRecord record = run.record();
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        fields.put("run_id", run.id());
        fields.put("name", record.name());
        fields.put("version", record.version());
        fields.put("started", run.started().toString());
        fields.put("ended", Objects.toString(run.ended(), null));
        fields.put("outcome", run.outcome());
        fields.put("planned_trials", new TreeMap<>(record.plannedTrials()));
        fields.put("details", new TreeMap<>(record.details()));
        fields.put("spark_settings", new TreeMap<>(record.sparkSettings()));
        layout.writeJson(layout.runs().resolvePath(run.id() + ".json"), fields);
    }

    static List<StoredRun> read(Layout layout) {
        try {
            List<StoredRun> runs = new ArrayList<>();
            for (Location file : Layout.list(layout.runs(), ".json")) {
                Location sweep = sweepFile(layout, file.name().replaceFirst("\\.json$", ""));
                String resolvedSweep = sweep.exists() ? new String(sweep.readBytes(), UTF_8) : "";
                runs.add(Json.read(file, json -> decode(json, resolvedSweep)));
            }
            return runs;
        } catch (IOException e) {
            throw StoreException.reading(layout.runs(), e);
        }
    }

    private static StoredRun decode(Json json, String resolvedSweep) {
        RunRecord record = new RunRecord(
                json.get("name").text(),
                resolvedSweep,
                json.get("version").text(),
                json.get("planned_trials").map(count -> count.number().longValue()),
                json.get("details").map(Json::text),
                json.get("spark_settings").map(Json::text));
        return new StoredRun(
                json.get("run_id").text(),
                record,
                time(json.get("started")),
                json.find("ended").map(RunFiles::time).orElse(null),
                json.find("outcome").map(Json::text).orElse(null));
    }

    private static Instant time(Json json) {
        try {
            return Instant.parse(json.text());
        } catch (DateTimeParseException e) {
            throw new IllegalStateException(json.text() + " is no time", e);
        }
    }

    private static Location sweepFile(Layout layout, String id) {
        return layout.runs().resolvePath(id + ".yaml");
    }
}
