import type { ColumnSource, SchemaElement } from 'hyparquet-writer';

/** A file's bytes: each `rowGroup` in turn, then `tail`. */
export interface ParquetEncoder {
  rowGroup(columns: ColumnSource[]): Promise<Uint8Array>;
  tail(): Promise<Uint8Array>;
}

/**
 * DuckDB's writer is not used: it pads bit-packed runs to 256 values, and Spark 3.5.10 refuses such a run in
 * a shorter page. That is any small file, and any large one whose last row group happens to be small.
 */
export async function parquetEncoder(schema: SchemaElement[]): Promise<ParquetEncoder> {
  const { ByteWriter, ParquetWriter } = await import('hyparquet-writer');
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema });
  const take = (): Uint8Array => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  return {
    async rowGroup(columnData) {
      await file.write({ columnData, rowGroupSize: columnData[0].data.length });
      return take();
    },
    async tail() {
      await file.finish();
      return take();
    },
  };
}
