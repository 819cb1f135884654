import type { Saving } from "../../intervals/saving";

const BATCH_ROWS = 500;
const BATCH_CHARACTERS = 500_000;

/** Sends drafts in batches. Postgres writes one while the next is being read. */
export class BatchWriter<Item extends Saving> {
  private batch: Item[] = [];
  private characters = 0;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly save: (batch: Item[]) => Promise<void>) {}

  /** Whether the batch is now full, and should be sent. */
  add(saving: Item): boolean {
    const { title, description, attributes, tags } = saving.draft;
    this.characters += (title?.length ?? 0) + (description?.length ?? 0) + tags.join().length;
    for (const { key, value } of attributes) this.characters += key.length + value.length;
    return this.batch.push(saving) >= BATCH_ROWS || this.characters >= BATCH_CHARACTERS;
  }

  async send(): Promise<void> {
    await this.writing;
    this.writing = this.save(this.batch);
    // Its failure is thrown by the next call.
    this.writing.catch(() => undefined);
    [this.batch, this.characters] = [[], 0];
  }

  /** Before a refusal, so that no statement is still running when the transaction ends. */
  async abandon(): Promise<void> {
    await this.writing.catch(() => undefined);
  }

  async finish(): Promise<void> {
    await this.send();
    await this.writing;
  }
}
