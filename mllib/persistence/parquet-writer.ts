import type { SchemaElement } from "hyparquet";
import { ITEM_TYPES, type ItemType } from "./item-types.js";
import { itemsIn, type Layout } from "./layouts.js";

/** A row group is all that a task holds in memory, when writing and when reading. */
const GROUP_ITEMS = 1 << 18;

/** The bytes of a Parquet file, a row group at a time. */
export async function* encodeParquet<P extends { freq: number }>(
  batches: AsyncIterable<P[]>,
  layout: Layout<P>,
  itemType: ItemType,
): AsyncGenerator<Buffer> {
  const { ByteWriter, ParquetWriter } = await import("hyparquet-writer");
  const writer = new ByteWriter();
  const schema = schemaOf(layout, itemType);
  const parquet = new ParquetWriter({ writer, schema, statistics: false });
  const takeBytes = () => {
    const bytes = Buffer.from(writer.getBuffer());
    writer.index = 0;
    return bytes;
  };
  for await (const group of rowGroups(batches, layout)) {
    const cells = group.map(layout.cellOf);
    const columnData = [
      { name: layout.column, data: itemType === "long" ? cells.map(withBigints) : cells },
      { name: "freq", data: group.map(({ freq }) => BigInt(freq)) },
    ];
    await parquet.write({ columnData, rowGroupSize: group.length });
    yield takeBytes();
  }
  await parquet.finish();
  yield takeBytes();
}

async function* rowGroups<P>(batches: AsyncIterable<P[]>, layout: Layout<P>): AsyncGenerator<P[]> {
  let group: P[] = [];
  let items = 0;
  for await (const batch of batches) {
    for (const pattern of batch) {
      group.push(pattern);
      items += 1 + itemsIn(pattern, layout).length;
      if (items < GROUP_ITEMS) continue;
      yield group;
      [group, items] = [[], 0];
    }
  }
  if (group.length > 0) yield group;
}

function withBigints(value: unknown): unknown {
  return Array.isArray(value) ? value.map(withBigints) : BigInt(value as number);
}

/** Spark's own schema: three-level lists, with everything optional. */
function schemaOf<P>({ column, depth }: Layout<P>, itemType: ItemType): SchemaElement[] {
  const list = (name: string): SchemaElement[] => [
    { name, repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
  ];
  return [
    { name: "spark_schema", num_children: 2 },
    ...list(column),
    ...(depth === 2 ? list("element") : []),
    { name: "element", repetition_type: "OPTIONAL", ...ITEM_TYPES[itemType].parquet },
    { name: "freq", repetition_type: "OPTIONAL", type: "INT64" },
  ];
}
