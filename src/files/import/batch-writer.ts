import type { Saver, Saving } from "../../intervals/saving";

const BATCH_ROWS = 500;
const BATCH_CHARACTERS = 500_000;

/** Sends drafts in batches. Postgres writes one while the next is being read. */
export class BatchWriter {
  private batch: Saving[] = [];
  private characters = 0;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly saver: Saver) {}

  /** Whether the batch is now full, and should be sent. */
  add(saving: Saving): boolean {
    const { title, description, attributes, tags } = saving.draft;
    this.characters += (title?.length ?? 0) + (description?.length ?? 0) + tags.join().length;
    for (const { key, value } of attributes) this.characters += key.length + value.length;
    return this.batch.push(saving) >= BATCH_ROWS || this.characters >= BATCH_CHARACTERS;
  }

  async send(): Promise<void> {
    await this.writing;
    this.writing = this.saver.save(this.batch);
    // Its failure is thrown by the next call.
    this.writing.catch(() => undefined);
    [this.batch, this.characters] = [[], 0];
  }

  async finish(): Promise<void> {
    await this.send();
    await this.writing;
  }
}
