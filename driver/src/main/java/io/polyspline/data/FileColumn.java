package io.polyspline.data;

/**
 * One column of a user's file.
 *
 * @param name empty for one that has none, such as the index that pandas writes, or R's row names
 */
public record FileColumn(String name, Content content) {
    /** What most of a column's cells hold. */
    public enum Content {
        NUMBERS,
        /** Dates, times or both. */
        DATES,
        /** The same number or date in every row that has one. */
        ONE_VALUE,
        TEXT,
        NOTHING
    }
}
