/** Runs a piece of work, and shows why it failed. */
export type Watch = (work: () => Promise<void>) => Promise<void>;

/** Returns a listener for a form's submit or a button's click. It ignores the events that come while its work runs. */
export function oneAtATime(watch: Watch, work: () => Promise<void>): (event: Event) => void {
  let busy = false;
  return (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    void watch(work).finally(() => (busy = false));
  };
}
