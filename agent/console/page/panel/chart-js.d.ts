// The little of Chart.js 3 that the page uses. Debian's package has no types.
declare module 'chart.js' {
  export class Chart {
    static register(...parts: unknown[]): void;
    constructor(canvas: HTMLCanvasElement, config: { type: 'line'; data: object; options: object });
    destroy(): void;
  }
  export const LinearScale: unknown;
  export const LineController: unknown;
  export const LineElement: unknown;
  export const PointElement: unknown;
  export const Tooltip: unknown;
}
