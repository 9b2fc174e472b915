/** What a worker is started with. It opens the database itself. */
export interface JobData {
  dataDir: string;
}
